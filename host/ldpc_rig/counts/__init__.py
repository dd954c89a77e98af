"""Counts that add, the blocks of frames that they cover, their signature and their intervals."""

from ldpc_rig.counts.tally import FAILURE, FAILURE_LIMIT, HISTOGRAM_BINS, TOTALS, Counts

__all__ = ["FAILURE", "FAILURE_LIMIT", "HISTOGRAM_BINS", "TOTALS", "Counts"]
