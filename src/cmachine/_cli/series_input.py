"""The options by which a command gets a series: from a file, or by counting a class."""

import functools
from typing import Any

import click

from cmachine._analysis.av import Av
from cmachine._cli.options import (
    Command,
    container_option,
    current_budget,
    input_file,
    pegs_option,
    read_class,
)
from cmachine._runtime.errors import InputError, Interrupted, LimitReached
from cmachine.series import Series, read_series

_OPTIONS = (
    click.argument("file", required=False),
    click.option(
        "--offset",
        type=int,
        metavar="K",
        help="A list without indices starts at a(K). [default: 0]",
    ),
    click.option(
        "--column", metavar="NAME", help="The column of the terms, by name or by number from 1."
    ),
    click.option("--basis", metavar="BASIS", help="In place of FILE: count this class, up to -n."),
    container_option,
    pegs_option,
    click.option("-n", "n", type=click.IntRange(min=0), metavar="N", help="Use terms up to a(N)."),
)


def series_options(command: Command) -> Command:
    """Add FILE, `--offset`, `--column`, the options of a class and `-n`, and pass `series`."""

    @functools.wraps(command)
    def wrapper(
        file: str | None,
        offset: int | None,
        column: str | None,
        basis: str | None,
        container: bool,
        pegs: str | None,
        n: int | None,
        **rest: Any,
    ) -> None:
        has_class = basis is not None or pegs is not None
        if file is not None and not has_class:
            if container:
                raise InputError("--container goes with --basis, not with a file")
            series = _read(file, offset, column, n)
        elif has_class and file is None:
            if offset or column is not None:
                raise InputError("--offset and --column go with a file, not with --basis")
            series = _count(read_class([] if basis is None else [basis], container, pegs), n)
        else:
            raise InputError("give either FILE (- for standard input) or --basis BASIS -n N")
        command(series=series, **rest)

    decorated: Command = wrapper
    for option in reversed(_OPTIONS):
        decorated = option(decorated)
    return decorated


def _read(file: str, offset: int | None, column: str | None, n: int | None) -> Series:
    file = input_file(file, "give a class as --basis BASIS -n N, or pipe terms in and give -")
    series = read_series(file, offset=offset, column=column, budget=current_budget())
    if n is None:
        return series
    if not series.offset <= n <= series.last:
        raise InputError(f"-n is {n}, but the file has a({series.offset})..a({series.last})")
    return Series(series.terms[: n - series.offset + 1], series.offset)


def _count(av: Av, n: int | None) -> Series:
    if n is None:
        raise InputError("--basis needs -n N, the last length to count")
    try:
        return Series(av.terms(n, budget=current_budget()))
    except LimitReached as stop:
        advice = f": try -n {len(stop.partial.terms) - 1}" if stop.partial else ""
        raise LimitReached(f"counting the class: {stop}{advice}") from None
    except Interrupted:
        raise KeyboardInterrupt from None
