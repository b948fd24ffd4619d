"""A hundred terms of every class whose patterns of length 4 begin with 4, but Av(4231)."""

import subprocess
import sys
from collections.abc import Callable
from itertools import combinations, combinations_with_replacement, permutations
from math import factorial, prod

from case import Case

N = 100
PATTERNS = ["4" + "".join(rest) for rest in permutations("123")]
BASES = [",".join(some) for k in range(1, 7) for some in combinations(PATTERNS, k)]


def begins_as_direct(basis: str) -> Callable[[str], bool]:
    def check(output: str) -> bool:
        command = f"-m cmachine count {basis} -n 11 --method direct --format bfile".split()
        direct = subprocess.run([sys.executable, *command], capture_output=True, check=True)
        return output.startswith(direct.stdout.decode()) and output.count("\n") == N + 1

    return check


def pairs_of_tableaux(rows: int) -> int:
    """By Schensted's correspondence, the permutations with no longer decreasing subsequence."""
    total = 0
    for shorter in combinations_with_replacement(range(N // 2 + 1), rows - 1):
        if (longest := N - sum(shorter)) >= shorter[-1]:
            hooks = [row + i for i, row in enumerate((*shorter, longest))]
            differences = prod(b - a for a, b in combinations(hooks, 2))
            total += (factorial(N) * differences // prod(map(factorial, hooks))) ** 2
    return total


CASES = [
    *(
        Case(basis, f"count {basis} -n {N} --format bfile", limit=1, check=begins_as_direct(basis))
        for basis in [*BASES, "54312,54321"]
        if basis != "4231"
    ),
    Case(
        "54321",
        f"count 54321 -n {N} --format bfile",
        limit=1,
        check=lambda output: output.endswith(f"\n{N} {pairs_of_tableaux(4)}\n"),
    ),
]
