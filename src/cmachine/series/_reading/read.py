"""Read a series from a file."""

import os

from cmachine._runtime.digits import from_decimal
from cmachine._runtime.text import read_text
from cmachine.series._series import Series


def read_series(path: str | os.PathLike[str], *, offset: int | None = None) -> Series:
    """The series in a b-file or a list of terms; `-` is standard input."""
    lines = read_text(os.fspath(path)).replace(",", "\n").splitlines()
    rows = [row for line in lines if (row := line.partition("#")[0].split())]
    first = int(rows[0][0]) if len(rows[0]) == 2 else 0
    return Series([from_decimal(row[-1]) for row in rows], first if offset is None else offset)
