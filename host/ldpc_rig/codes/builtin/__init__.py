"""The codes that are known by name."""
