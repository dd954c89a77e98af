"""The commands. Each reads its options, calls one function and prints. Only the one that runs is loaded."""
