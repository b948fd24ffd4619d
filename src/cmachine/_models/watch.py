"""Lets a budget stop a single move, which takes long when there are thousands of threats.

Moves are cached functions of the signature alone, so the budget cannot be one of their arguments.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from cmachine._runtime.budget import Budget

_current: ContextVar[Budget | None] = ContextVar("budget", default=None)


@contextmanager
def watched_by(budget: Budget) -> Iterator[None]:
    token = _current.set(budget)
    try:
        yield
    finally:
        _current.reset(token)


def check_budget() -> None:
    if budget := _current.get():
        budget.check()
