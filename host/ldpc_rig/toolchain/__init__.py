"""Finding the shipped RTL and the tools, running them, and keeping what they build."""
