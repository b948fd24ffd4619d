"""Many classes at once: their models, terms and generating functions, and which of them agree."""

import math
import os
from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from dataclasses import dataclass, field

from cmachine._analysis.counting import MOST_TERMS
from cmachine._analysis.surveying.classes import Line, family, read_lines
from cmachine._analysis.surveying.groups import group
from cmachine._analysis.surveying.store import Store
from cmachine._analysis.surveying.study import Findings, study
from cmachine._counting.pool import Pool, Workers, open_workers
from cmachine._patterns.basis import Basis
from cmachine._patterns.symmetry import least_image
from cmachine._runtime.budget import Budget
from cmachine._runtime.errors import InputError, Interrupted, LimitReached
from cmachine._runtime.memory import resident_memory

__all__ = ["Survey", "family", "survey"]

SECONDS_EACH = 30.0


@dataclass(frozen=True)
class Row(Findings):
    """The findings for the class on one `line`. Its `basis` is None if `text` is unreadable."""

    line: int = field(kw_only=True)
    text: str = field(kw_only=True)
    basis: Basis | None = field(kw_only=True)


@dataclass(frozen=True, repr=False)
class Survey:
    """A row for each of the `classes`, and the `groups` of line numbers whose terms agree.

    That the classes of a group are Wilf-equivalent is a guess, unless their series are proved.
    """

    n: int
    classes: tuple[Row, ...]
    groups: tuple[tuple[int, ...], ...]

    def __repr__(self) -> str:
        from cmachine._render.survey import as_text

        return as_text(self)


def survey(
    classes: str | os.PathLike[str] | Iterable[object],
    n: int,
    *,
    container: bool = False,
    seconds_each: float = SECONDS_EACH,
    jobs: int | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    executor: Executor | None = None,
    scheduler: str | None = None,
    budget: Budget | None = None,
) -> Survey:
    """Survey the classes in a list, or in a file with one basis a line, up to length n.

    Each gets `seconds_each`, in a process of its own, `jobs` at a time, or on an `executor` or the
    Dask `scheduler` at an address. Finished classes are kept in the folder `checkpoint`. A stop of
    the whole `budget` carries the survey so far as its `partial`.

    >>> from cmachine import survey
    >>> survey(["321", "4321", "312"], 8).groups
    ((1, 3), (2,))
    """
    budget = budget or Budget()
    if not isinstance(n, int) or not 0 <= n <= MOST_TERMS:
        raise InputError(f"n must be an integer from 0 to {MOST_TERMS:,}, but is {n!r}")
    if not isinstance(seconds_each, int | float) or not 0 < seconds_each < math.inf:
        raise InputError(f"the seconds for each class must be positive, but are {seconds_each!r}")
    lines = read_lines(classes, container)
    for line in lines:
        if line.error:
            budget.note(f"line {line.number} is skipped: {line.error}")
    # The eight symmetries of a class have the same findings, so one of them is studied.
    keys = {line.number: least_image(line.basis) for line in lines if line.basis is not None}
    store = None if checkpoint is None else Store(checkpoint, n, seconds_each)
    found = dict(store.finished) if store else {}
    wanted = list(dict.fromkeys(keys.values()))
    waiting = [basis for basis in wanted if basis not in found]
    if len(waiting) < len(wanted):
        budget.note(f"{len(wanted) - len(waiting)} of {len(wanted)} classes are in the checkpoint")
    if store and waiting:
        store.require_writable()

    def keep(basis: Basis, findings: Findings) -> None:
        found[basis] = findings
        if store:
            store.save(basis, findings)

    def so_far() -> Survey:
        rows = tuple(_row(line, keys, found) for line in lines)
        terms = ((row.line, row.basis, row.terms) for row in rows if row.basis is not None)
        return Survey(n, rows, group(terms, n))

    try:
        with open_workers(jobs, executor, scheduler, budget) as workers:
            _run(waiting, n, seconds_each, workers, keep, budget)
    except LimitReached as stop:
        raise LimitReached(str(stop), so_far()) from None
    except KeyboardInterrupt:
        raise Interrupted(so_far()) from None
    return so_far()


def _run(
    bases: list[Basis],
    n: int,
    seconds: float,
    workers: Workers,
    keep: Callable[[Basis, Findings], None],
    budget: Budget,
) -> None:
    share = max(1, (budget.memory - resident_memory()) // min(workers.width, len(bases) or 1))
    waiting = bases[::-1]
    with Pool(workers) as pool:
        while waiting or len(pool):
            budget.progress("surveying", len(bases) - len(waiting) - len(pool), len(bases))
            while waiting and len(pool) < 2 * workers.width:
                basis = waiting.pop()
                pool.submit(basis, study, basis, n, seconds, share if workers.local else None)
            for basis, future in pool.poll():
                if error := future.exception():
                    keep(basis, Findings("failed", remarks=(f"its worker failed: {error!r}",)))
                else:
                    keep(basis, future.result())


def _row(line: Line, keys: dict[int, Basis], found: dict[Basis, Findings]) -> Row:
    if line.error:
        findings = Findings("unreadable", remarks=(line.error,))
    else:
        findings = found.get(keys[line.number], Findings("stopped", remarks=("not finished",)))
    return Row(**vars(findings), line=line.number, text=line.text, basis=line.basis)
