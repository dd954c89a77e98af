"""Baselines for codes over any field, in software, after Harb's thesis (2018), chapters 2 and 3."""

from ldpc_rig.decoders.nb_baselines.family import NbEms, NbMinMax, NbMinSum, NbSumProduct

__all__ = ["NbEms", "NbMinMax", "NbMinSum", "NbSumProduct"]
