"""Limits of time and memory, and the channel for progress, passed down through long work."""

import copy
import math
import time
from collections.abc import Callable
from typing import Any

from cmachine._runtime.errors import InputError, LimitReached
from cmachine._runtime.memory import free_memory, resident_memory

_SHARE_OF_FREE_MEMORY = 0.8
_SECONDS_BETWEEN_MEMORY_CHECKS = 0.25


class Budget:
    """How long work may take and how much it may hold. The clock starts when it is made.

    `memory` is in bytes; by default it is 80% of what is free. `on_note(text)` receives remarks,
    and `on_progress(label, done, total)` the state of long steps (`total` is None if unknown).
    """

    def __init__(
        self,
        seconds: float | None = None,
        memory: int | None = None,
        *,
        on_note: Callable[[str], None] | None = None,
        on_progress: Callable[[str, float, float | None], None] | None = None,
    ) -> None:
        if isinstance(seconds, str) or isinstance(memory, str):
            raise InputError("limits are numbers, of seconds and of bytes: Budget(60, 4 << 30)")
        if seconds is not None and not seconds >= 0:
            raise InputError(f"the time limit must not be negative, but is {seconds}")
        if memory is not None and memory <= 0:
            raise InputError(f"the memory limit must be positive, but is {memory}")
        now = time.monotonic()
        self._seconds = math.inf if seconds is None else seconds
        self._deadline = now + self._seconds
        self._memory = memory
        self._next_memory_check = now + _SECONDS_BETWEEN_MEMORY_CHECKS
        self._on_note = on_note
        self._on_progress = on_progress

    @property
    def seconds_left(self) -> float:
        """The time that remains; infinite without a limit."""
        return max(0.0, self._deadline - time.monotonic())

    @property
    def memory(self) -> int:
        """The most that the process may hold, in bytes."""
        if self._memory is None:
            self._memory = resident_memory() + int(_SHARE_OF_FREE_MEMORY * free_memory())
        return self._memory

    def within(self, seconds: float) -> "Budget":
        """A budget for one step: it ends after `seconds`, or with this one if that is sooner."""
        step = copy.copy(self)
        if seconds < self.seconds_left:
            step._seconds = seconds
            step._deadline = time.monotonic() + seconds
        return step

    def check(self) -> None:
        """Raise `LimitReached` if a limit is passed. Cheap enough for inner loops."""
        now = time.monotonic()
        if now >= self._deadline:
            raise self.out_of_time()
        if now >= self._next_memory_check:
            self._next_memory_check = now + _SECONDS_BETWEEN_MEMORY_CHECKS
            if resident_memory() > self.memory:
                raise self.out_of_memory()

    def out_of_time(self, partial: Any = None) -> LimitReached:
        """The error for having reached the time limit."""
        seconds = f"{self._seconds:.3g}" if self._seconds < 100 else f"{self._seconds:.0f}"
        return LimitReached(f"stopped at the time limit of {seconds} s", partial)

    def out_of_memory(self, partial: Any = None) -> LimitReached:
        """The error for having reached the memory limit."""
        return LimitReached(f"stopped at the memory limit of {self.memory >> 20} MiB", partial)

    def note(self, text: str) -> None:
        """Tell the user something beside the result."""
        if self._on_note:
            self._on_note(text)

    def progress(self, label: str, done: float, total: float | None = None) -> None:
        """Report how far a step has come, and check the limits."""
        self.show_progress(label, done, total)
        self.check()

    def show_progress(self, label: str, done: float, total: float | None = None) -> None:
        """Report how far a step has come, without checking the limits."""
        if self._on_progress:
            self._on_progress(label, done, total)
