"""`ldpc-rig code`: list the built-in codes, and describe, convert or make a code."""

import argparse
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from ldpc_rig.cli.options import parse_assignments, print_json
from ldpc_rig.codes import Code, Mark, builtin_names, graph, load_code, why_not_quasi_cyclic
from ldpc_rig.codes.builtin.catalogue import FAMILIES
from ldpc_rig.codes.conventions import CONVENTIONS
from ldpc_rig.codes.cycles import short_cycles
from ldpc_rig.codes.field import polynomial_text
from ldpc_rig.codes.formats.reading import Reading
from ldpc_rig.codes.formats.writing import write_code
from ldpc_rig.codes.loading import load_with_reading
from ldpc_rig.codes.marking import as_ranges
from ldpc_rig.files.writing import check_output, write_bytes
from ldpc_rig.report.outputs import PLOT_SUFFIXES


def list_codes(args: argparse.Namespace) -> int:

    if args.json:
        codes = [
            {"name": c.name, "n": c.n, "m": c.m, "k": c.k, "q": c.q, "z": c.z}
            for c in map(load_code, builtin_names())
        ]
        print_json({"families": [family._asdict() for family in FAMILIES], "codes": codes})
        return 0
    rows = [(name, "" if example == name else example, summary) for name, example, summary in FAMILIES]
    for name, example, summary in [("name", "for example", "code"), *rows]:
        print(f"{name:<20}{example:<23}{summary}")
    return 0


def describe_code(args: argparse.Namespace) -> int:

    code, reading = load_with_reading(args.code, parse_assignments(args.code_set, "--code-set"))
    sizes = {"name": code.name, "n": code.n, "m": code.m, "k": code.k, "q": code.q, "z": code.z}
    lengths = {"girth": graph.girth(code), "diameter": graph.diameter(code)}
    girth = lengths["girth"].value
    cycles = short_cycles(code, girth) if girth else {}
    degrees = {"column_degrees": code.column_degrees, "row_degrees": code.row_degrees}
    if args.out:
        _draw(code, args.out)
    if args.json:
        values = {key: length.value for key, length in lengths.items()}
        notes = {key: length.reason for key, length in lengths.items() if length.value is None}
        if code.z == 1:
            notes["z"] = why_not_quasi_cyclic(code)
        field: dict[str, object] = {}
        if code.q > 2:
            choices = reading.choices if reading else {}
            notes |= {key: choice.reason for key, choice in choices.items()}
            field = {
                "polynomial": polynomial_text(code.field.polynomial),
                "layout": reading.layout if reading else None,
                "coefficients": reading.coefficients.value if reading else None,
                "assumed": [key for key, choice in choices.items() if choice.assumed],
            }
        counted = {key: dict(sorted(Counter(each.tolist()).items())) for key, each in degrees.items()}
        print_json(
            {**sizes, "edges": code.edges, **counted, **values, "cycles": cycles, **field, "notes": notes}
        )
        return 0

    def marked(mark: Mark) -> list[int]:
        return [column for column, value in enumerate(code.marks.tolist()) if value == mark]

    def in_bits(count: int) -> str:
        return f"{count} ({count * code.field.bits} bits)" if code.q > 2 else str(count)

    facts = {
        "name": code.name,
        **_field_facts(code, reading),
        f"N ({code.unit}s)": in_bits(code.n),
        "M (checks)": code.m,
        "rank": code.rank,
        "K": in_bits(code.k),
        "rate": f"{code.k}/{len(code.sent_order)} = {float(code.rate):.4f}",
        "Z": code.z if code.z > 1 else f"1 (not quasi-cyclic: {why_not_quasi_cyclic(code)})",
        "edges": code.edges,
        "column degrees": _degrees(code.column_degrees.tolist()),
        "row degrees": _degrees(code.row_degrees.tolist()),
        **{key: length.reason or length.value for key, length in lengths.items()},
        "short cycles": ", ".join(f"{n} of length {length}" for length, n in cycles.items())
        or ("skipped: the graph is too large" if girth else "none found"),
        f"punctured {code.unit}s": _ranges(marked(Mark.PUNCTURED)),
        f"known {code.unit}s": _ranges(marked(Mark.KNOWN)),
        f"information {code.unit}s": _ranges(code.info_positions.tolist()),
        "fingerprint": code.fingerprint,
    }
    width = max(map(len, facts))
    for label, fact in facts.items():
        print(f"{label:<{width}}  {fact}")
    return 0


def _draw(code: Code, path: Path) -> None:
    from ldpc_rig.report.drawing.graphs import draw_matrix

    check_output(path, PLOT_SUFFIXES)
    write_bytes(path, draw_matrix(code).to_bytes(path.suffix[1:].lower()))


def _field_facts(code: Code, reading: Reading | None) -> dict[str, str]:

    if code.q == 2:
        return {}
    facts = {"field": f"GF({code.q})", "polynomial": polynomial_text(code.field.polynomial)}
    if reading:
        name = reading.coefficients.value
        facts |= {"layout": reading.layout, "coefficients": f"{name} ({CONVENTIONS[name].meaning})"}
        for key, choice in reading.choices.items():
            facts[key] += f", {'assumed: ' if choice.assumed else ''}{choice.reason}"
    return facts


def convert_code(args: argparse.Namespace) -> int:

    code = load_code(args.code, parse_assignments(args.code_set, "--code-set"))
    check_output(args.out)
    write_code(code, args.out)
    print(
        f"wrote {args.out}: N = {code.n}, M = {code.m}, Z = {code.z}"
        + (f", GF({code.q})" if code.q > 2 else "")
    )
    return 0


def _degrees(degrees: Sequence[int]) -> str:
    return ", ".join(f"{count} of degree {degree}" for degree, count in sorted(Counter(degrees).items()))


def _ranges(positions: list[int]) -> str:

    return ", ".join(as_ranges(positions)) or "none"
