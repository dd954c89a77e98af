"""The C++ that every kernel shares, and the way to build and call one."""

from ldpc_rig.kernel.library import Kernel, KernelRecipe

__all__ = ["Kernel", "KernelRecipe"]
