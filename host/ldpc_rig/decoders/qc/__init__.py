"""Min-sum and sum-product, with RTL for any quasi-cyclic code, after Han's thesis (2007), chapter 4."""

from ldpc_rig.decoders.qc.family import MinSum, SumProduct

__all__ = ["MinSum", "SumProduct"]
