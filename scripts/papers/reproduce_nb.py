"""The error rates of the non-binary decoders, beside those of Harb's thesis (2018) and of other programs."""

import sys

from scripts.papers.agreement import Row, compare, errors_option

CODE = "nb-144-gf64"
ROWS = (
    Row(CODE, "nb-hybrid", {}, "3.7", 1e-2, 2.0e-2),
    Row(CODE, "nb-minsum", {"iterations": 8}, "3.7", None, 4.5e-3),
    Row(CODE, "nb-minsum", {"iterations": 8}, "4.0", None, 3.5e-4),
    # The separate program is Lab-STICC's, on the same graph with other coefficients.
    Row(CODE, "nb-ems", {"iterations": 9}, "3.7", None, 8.4e-3),
    Row(CODE, "nb-ems", {"iterations": 9}, "4.0", None, 7.6e-4),
)

if __name__ == "__main__":
    sys.exit(not compare(ROWS, "ebn0", errors_option(__doc__)))
