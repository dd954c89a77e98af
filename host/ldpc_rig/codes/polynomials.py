"""Field polynomials as people write them."""

import re
import unicodedata
from collections.abc import Mapping

from ldpc_rig.codes.field import MAX_BITS, Field
from ldpc_rig.errors import InputError

_TERM = r"(?:[xzdaα](?:\^?[0-9]{1,2})?|1)"  # noqa: RUF001
_SUM = re.compile(rf"(?<![\w+^])(?<!\+ ){_TERM}(?: ?\+ ?{_TERM}){{1,{MAX_BITS}}}(?![\w^]| ?\+)")
_NUMBER = re.compile(r"0x[0-9a-f]{1,8}|0b[01]{1,32}|[1-9][0-9]{0,8}")


def field_option(options: Mapping[str, str]) -> Field | None:
    """The field that the option `polynomial` gives, as in x^6+x+1, 0x43 or 67."""
    if "polynomial" not in options:
        return None
    given = str(options["polynomial"]).strip()
    text = _plain(given)
    polynomial = int(text, 0) if _NUMBER.fullmatch(text) else _value(text) if _SUM.fullmatch(text) else 0
    if not 2 < polynomial.bit_length() <= MAX_BITS + 1:
        raise InputError(
            f"The code option polynomial must have a degree of 2 to {MAX_BITS} and be written like "
            f"x^6+x+1, 0x43 or 67, not {given!r}."
        )
    return Field(polynomial.bit_length() - 1, polynomial)


def polynomials_in(prose: str) -> set[int]:
    """The sums of powers in a text that could define a field."""
    found = map(_value, _SUM.findall(_plain(prose)))
    return {polynomial for polynomial in found if polynomial & 1 and 4 < polynomial < 2 << MAX_BITS}


def _plain(text: str) -> str:
    """Remove superscripts, capitals, and the marks of Python and LaTeX."""
    text = unicodedata.normalize("NFKC", text).lower().replace("**", "^")
    return re.sub(r"[ \t]+", " ", re.sub("[{}]", "", text))


def _value(terms: str) -> int:
    """Return the polynomial as a number, or 0 if a power is repeated."""
    powers = [
        0 if term == "1" else int(term[1:].lstrip("^") or 1) for term in terms.replace(" ", "").split("+")
    ]
    return sum(1 << power for power in powers) if len(set(powers)) == len(powers) else 0
