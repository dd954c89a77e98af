"""Frames with the model's results, for other simulators and other programs. See `docs/vectors.md`."""
