"""Find where a curve crosses an error rate, and rank curves by that. See `docs/threshold.md`."""
