"""Differential approximants on 5,000 terms of Av(4123,4231,4312)."""

import json

from case import Case

_TERMS = ("count 4123,4231,4312 -n 5000 --format bfile -o terms.txt",)


def _has_digits(output: str, digits: int) -> bool:
    result = json.loads(output)
    return (
        result["reliable"]
        and result["growth_rate"].startswith("4.468408991603930816603")
        and result["amplitude"].startswith("0.018967232507198777917")
        and abs(float(result["alpha"]) + 1) < 10.0**-digits
        and all(float(error) < 10.0**-digits for error in result["errors"].values())
    )


CASES = [
    Case(
        "asymptotics-default",
        "asymptotics terms.txt --json",
        limit=1 / 3,
        check=lambda output: _has_digits(output, 24),
        prepare=_TERMS,
    ),
    Case(
        "asymptotics-100-digits",
        "asymptotics terms.txt --digits 100 --json",
        limit=2,
        check=lambda output: _has_digits(output, 100),
        prepare=_TERMS,
    ),
]
