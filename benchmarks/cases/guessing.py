"""Excluding every shape of every kind, for the four classes that the paper could not solve."""

import json
from math import comb

from case import Case


def _excludes_everything(name: str, basis: str, n: int, **targets) -> Case:
    def check(output: str) -> bool:
        result = json.loads(output)
        excluded = [(s["order"], s["degree"], s["x_degree"]) for s in result["excluded"]]
        return not result["found"] and all(
            any(k >= order and m >= degree and d >= x_degree for k, m, d in excluded)
            for order, degree, x_degree in _widest_shapes(n + 1)
        )

    return Case(
        name,
        f"guess {name}.txt --json",
        check=check,
        prepare=(
            f"count {basis} -n {n} --format bfile -o {name}.txt",
            f"guess {name}.txt -n 300",  # compiles the kernel
        ),
        **targets,
    )


def _widest_shapes(terms: int):
    for order in range(terms):
        degree = 1
        while (powers := (terms - order - 5) // comb(order + 1 + degree, degree)) > 0:
            yield order, degree, powers - 1
            degree += 1


CASES = [
    _excludes_everything("guess-1000", "4123,4231,4312", 1000, limit=1 / 2),
    _excludes_everything("guess-5000", "4123,4231,4312", 5000, limit=30, memory=4096, long=True),
    _excludes_everything("guess-4123-4312", "4123,4312", 1000, long=True),
    _excludes_everything("guess-4123-4231", "4123,4231", 1000, long=True),
    _excludes_everything("guess-4231-4321", "4231,4321", 600, long=True),
]
