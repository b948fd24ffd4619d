"""Terms and constants from closed forms. Checksums are those of the OEIS b-files."""

import hashlib
from collections.abc import Callable

from case import Case

A257562 = "54bbba39a3b5a191b79af31fd98002014a5ee56467f3d1e34145f9083413ea3c"
A165545 = "47a4ad2d8916ad7915ff1040fe730d51b990a69c342b82197bbb5d84624ebdaa"
A165542 = "edf2b8834ff738d32250220e3fe0af893efa7c0d3d8d2bac24fd9186d6924562"


def extends(sha256: str, published: int, n: int, ratio: float) -> Callable[[str], bool]:
    """The output begins with the published b-file, reaches n, and ends with this ratio."""

    def check(output: str) -> bool:
        lines = output.splitlines(keepends=True)
        before, last = (line.split()[1] for line in lines[-2:])
        cut = len(before) - 20
        return (
            len(lines) == n + 1
            and hashlib.sha256("".join(lines[: published + 1]).encode()).hexdigest() == sha256
            and abs(int(last[:-cut]) / int(before[:-cut]) - ratio) < 1e-5
        )

    return check


CASES = [
    Case(
        "fraction-5000", "count 4123,4231,4312 -n 5000 --format bfile", limit=1 / 10, sha256=A257562
    ),
    Case(
        "fraction-20000",
        "count 4123,4231,4312 -n 20000 --format bfile",
        limit=1,
        memory=4096,
        check=extends(A257562, 5000, 20000, 4.468409),
    ),
    Case(
        "fraction-digits", "solve 4123,4231,4312 --digits 1000", contains="4.46840899160393081660"
    ),
    Case(
        "q-series-5000",
        "count 4123,4312 -n 5000 --format bfile",
        limit=2,
        check=extends(A165545, 1000, 5000, (3 + 8**0.5) * (1 - 1.5 / 5000)),
    ),
    Case(
        "q-series-stack",
        "count 4123,4231 -n 1000 --method equations --format bfile",
        sha256=A165542,
    ),
]
