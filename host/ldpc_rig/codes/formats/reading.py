"""Turns the numbers of a non-binary file into field elements, and records what had to be assumed."""

import re
from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ldpc_rig.codes.code import Code
from ldpc_rig.codes.conventions import (
    CONVENTIONS,
    EXPONENT,
    EXPONENT_PLUS_1,
    VALUE,
    Convention,
    designed_convention,
)
from ldpc_rig.codes.field import MAX_BITS, USUAL_POLYNOMIALS, Field, polynomial_text
from ldpc_rig.codes.polynomials import field_option, polynomials_in
from ldpc_rig.errors import InputError
from ldpc_rig.files.tables import Line

FIELD_OPTIONS = ("coefficients", "polynomial")
_STATED_CONVENTION = re.compile(
    r"\b(?:col(?:umn)?|coefficients?) ?[:=] ?(exponent(?: ?\+ ?1)?|value(?: ?- ?1)?)", re.IGNORECASE
)
MATRIX_CUSTOMS = ((VALUE, "it is the custom of matrices with 0 for no entry"), (EXPONENT_PLUS_1, ""))
_BY_OPTION, _BY_FILE = "given with --code-set", "stated in the file"


class Listing(NamedTuple):
    """A non-binary matrix as its file has it."""

    layout: str
    graph: Code
    q: int
    numbers: NDArray[np.int64]
    """One for each of the graph's `row_columns`."""
    where: Callable[[int], str]
    """The place of one of those in the file."""
    customs: tuple[tuple[Convention, str], ...]
    """What the layout can hold, likeliest first, and whose custom each is, if anyone's."""


class Choice(NamedTuple):
    value: str
    reason: str
    assumed: bool = False


class Reading(NamedTuple):
    source: str
    layout: str
    coefficients: Choice
    polynomial: Choice

    @property
    def choices(self) -> dict[str, Choice]:
        return {"coefficients": self.coefficients, "polynomial": self.polynomial}

    def caveat(self) -> str | None:
        assumed = {key: choice for key, choice in self.choices.items() if choice.assumed}
        if not assumed:
            return None
        taken = " and ".join(f"{key}={choice.value}" for key, choice in assumed.items())
        options = " ".join(f"--code-set {key}={choice.value}" for key, choice in assumed.items())
        nouns = {"coefficients": "coefficient convention", "polynomial": "field polynomial"}
        return (
            f"{self.source} does not state its {' or '.join(nouns[key] for key in assumed)}, and a wrong "
            f"guess gives another code. Assumed: {taken}; `code info` says why. Confirm or correct this "
            f"with {options}."
        )


def customs(*known: tuple[Convention, str]) -> tuple[tuple[Convention, str], ...]:
    """List every convention: the customary ones, then those of the same kind as the first, then the rest."""
    rest = [each for each in CONVENTIONS.values() if each not in dict(known)]
    rest.sort(key=lambda each: each.is_exponent != known[0][0].is_exponent)
    return (*known, *((each, "") for each in rest))


def symbol_bits(line: Line, q: int) -> int:
    if q & (q - 1) or not 4 <= q <= 1 << MAX_BITS:
        raise line.error(
            f"the code is over GF({q}), but only GF(4), GF(8), ... GF({1 << MAX_BITS}) are read. "
            "Check the field size, or use another code."
        )
    return q.bit_length() - 1


def interpreted(
    listing: Listing, source: str, prose: str, notes: Mapping[str, str], options: Mapping[str, str]
) -> tuple[Code, Reading]:
    """An option comes before the file's notes, those before its other `prose`, and that before a guess."""
    field, polynomial = _field(listing.q, source, prose, notes, options)
    stated = {"".join(name.lower().split()) for name in _STATED_CONVENTION.findall(prose)}
    if "coefficients" in options or "coefficients" in notes or len(stated) == 1:
        name = {**notes, **options}.get("coefficients", next(iter(stated), ""))
        convention = _named_convention(listing, source, str(name))
        coefficients = Choice(convention.name, _BY_OPTION if "coefficients" in options else _BY_FILE)
    else:
        coefficients = _likeliest_convention(listing, field)
        convention = CONVENTIONS[coefficients.value]
    if convention.is_exponent and not field.is_primitive:
        raise InputError(
            f"{source}: {polynomial.value} is not primitive, so the powers of alpha miss some elements, and "
            f"coefficients={convention.name} cannot be used. Give a primitive polynomial such as "
            f"{polynomial_text(USUAL_POLYNOMIALS[field.bits])}, or --code-set coefficients=value."
        )
    code = listing.graph.with_coefficients(field, convention.elements(field)[listing.numbers])
    return code, Reading(source, listing.layout, coefficients, polynomial)


def _field(
    q: int, source: str, prose: str, notes: Mapping[str, str], options: Mapping[str, str]
) -> tuple[Field, Choice]:
    bits = q.bit_length() - 1
    usual = Field(bits, USUAL_POLYNOMIALS[bits])
    if field := field_option({**notes, **options}):
        text = polynomial_text(field.polynomial)
        if field.q != q:
            raise InputError(
                f"{source} is over GF({q}), but {text} defines GF({field.q}). Give a polynomial of degree "
                f"{bits}, such as {polynomial_text(usual.polynomial)}."
            )
        return field, Choice(text, _BY_OPTION if "polynomial" in options else _BY_FILE)
    stated = [polynomial for polynomial in polynomials_in(prose) if polynomial >> bits == 1]
    if len(stated) == 1:
        try:
            return Field(bits, stated[0]), Choice(polynomial_text(stated[0]), _BY_FILE)
        except InputError as error:
            raise InputError(f"{source}: {error} --code-set polynomial overrides the file's.") from None
    reason = f"the {'only' if q == 4 else 'usual'} one for GF({q})"
    return usual, Choice(polynomial_text(usual.polynomial), reason, assumed=q > 4)


def _named_convention(listing: Listing, source: str, name: str) -> Convention:
    convention = CONVENTIONS.get("".join(name.lower().split()))
    if convention is None:
        raise InputError(f"The code option coefficients must be {' or '.join(CONVENTIONS)}, not {name!r}.")
    possible = _possible(listing)
    if convention in possible:
        return convention
    remedy = f"Give --code-set coefficients={' or '.join(each.name for each in possible)}."
    if convention not in dict(listing.customs):
        absent = listing.customs[0][0].lowest - 1
        raise InputError(f"{source} has {absent} for no entry, so it cannot hold {convention.name}. {remedy}")
    edge = int(np.argmin(convention.fits(listing.numbers, listing.q)))
    raise InputError(
        f"{listing.where(edge)}: the coefficient {listing.numbers[edge]} does not fit coefficients="
        f"{convention.name}, which runs from {convention.lowest} to {convention.lowest + listing.q - 2}. "
        f"{remedy}"
    )


def _possible(listing: Listing) -> list[Convention]:
    numbers, q = listing.numbers, listing.q
    wrong = np.flatnonzero((numbers < 0) | (numbers >= q))
    if len(wrong):
        edge = wrong[0]
        raise InputError(
            f"{listing.where(edge)}: a coefficient over GF({q}) is between 0 and {q - 1}, not "
            f"{numbers[edge]}. Correct it, or the size of the field."
        )
    possible = [each for each, _ in listing.customs if each.fits(numbers, q).all()]
    if not possible:
        raise InputError(
            f"{listing.where(int(numbers.argmax()))}: this has the coefficient {q - 1}, and "
            f"{listing.where(int(numbers.argmin()))} has 0, but no convention has both. If they are "
            f"exponents, write 0 for {q - 1}; if they are values, remove the entries of 0."
        )
    return possible


def _likeliest_convention(listing: Listing, field: Field) -> Choice:
    possible, numbers, custom_of = _possible(listing), listing.numbers, dict(listing.customs)
    if field.q == 4:  # Its powers are 1, 2 and 3, and one added to each exponent only scales the rows.
        return Choice(possible[0].name, "since over GF(4) all conventions give the same codewords")
    reasons = []
    if len(possible) < len(listing.customs):
        excluded = " and ".join(each.name for each in custom_of if each not in possible)
        reasons.append(f"the number {0 if EXPONENT in possible else numbers.max()} rules out {excluded}")
    evidence = designed_convention(field, listing.graph.rows, numbers, possible)
    convention = evidence.convention if evidence else possible[0]
    if custom_of[convention]:
        reasons.append(custom_of[convention])
    elif custom_of[possible[0]]:
        reasons.append(f"this layout usually holds {possible[0].name}")
    if evidence:
        reasons.append(
            f"read as {convention.name}, the rows look designed (their pairs of coefficients give "
            f"{evidence.light_words} binary words of weight 2, and random ones {evidence.expected:.0f})"
        )
    else:
        reasons.append("the coefficients themselves do not decide it")
    return Choice(convention.name, "; ".join(reasons), assumed=True)
