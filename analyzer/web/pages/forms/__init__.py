"""What users type, checked before anything is kept."""
