"""Plant a fault in a copy of the RTL."""

from dataclasses import replace

from ldpc_rig.toolchain.design import Design


def plant(design: Design, file_suffix: str, old: str, new: str) -> Design:
    """Replace the one occurrence of `old` in the one file whose path ends so. The build id is kept."""
    names = [name for name in design.files if name.endswith(file_suffix)]
    assert len(names) == 1, f"{file_suffix} must name one file, and names {names}"
    text = design.files[names[0]]
    assert text.count(old) == 1, f"{names[0]} has {old!r} {text.count(old)} times, not once"
    assert new != old, "the edit changes nothing"
    return replace(design, files={**design.files, names[0]: text.replace(old, new)})
