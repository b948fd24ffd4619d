"""Counting by states and directly. Checksums and terms are from the OEIS b-files, cut off at n."""

from case import Case

CASES = [
    Case("small", "count 321 -n 20 --format bfile", limit=1 / 64, contains="\n20 6564120420\n"),
    Case(
        "states-polynomial",
        "count 4123,4231,4312 -n 100 --method states --format bfile",
        limit=1 / 8,
        sha256="0f6454ea144490e3b469674ec6f5270483455c6d1458e1c15226d4c03dfa2934",
    ),
    Case(
        "states-grammar",
        "count 4123,4132,4213 -n 500 --method states --format bfile",
        limit=1 / 8,
        sha256="702220503a488402dbbcdcfdde780fad088cc559ad9b0f50d5cff5f1938400ef",
    ),
    Case(
        "av4231",
        "count 4231 -n 14 --format bfile",
        limit=1,
        memory=2048,
        contains="\n13 173453058\n14 1209639642\n",
    ),
    Case(
        "separable",
        "count 2413,3142 -n 13 --format bfile",
        limit=1 / 4,
        contains="\n13 27297738\n",
    ),
]
