"""The block sizes of 5G NR, each with the set of shifts that it takes (3GPP TS 38.212, Table 5.3.2-1)."""

LARGEST_Z = 384
LIFTING_SETS = {
    base << doublings: index
    for index, base in enumerate((2, 3, 5, 7, 9, 11, 13, 15))
    for doublings in range(8)
    if base << doublings <= LARGEST_Z
}
