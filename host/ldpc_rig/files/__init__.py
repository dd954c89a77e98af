"""Read and write users' files, and parse the values in them. Every other package does so through this one."""
