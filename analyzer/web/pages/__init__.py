"""What users see: views, forms, and the browser's scripts and styles."""
