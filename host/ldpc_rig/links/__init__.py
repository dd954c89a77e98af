"""Ways to reach a rig."""

from ldpc_rig.links.link import Access, Link

__all__ = ["Access", "Link"]
