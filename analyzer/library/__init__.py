"""What `import borderfield` offers: the analysis, for a script or a notebook."""
