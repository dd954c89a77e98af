"""Code files: one module a format."""
