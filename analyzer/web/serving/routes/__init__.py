"""Every route, with who may open it and by which methods: one module for each group of pages."""
