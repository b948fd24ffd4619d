"""Ctrl-C and SIGTERM stop the work at once, but do not tear the output."""

import os
import signal
import threading
from collections.abc import Generator, Iterable, Iterator
from contextlib import contextmanager
from types import FrameType

TERMINATED = 128 + signal.SIGTERM
_SECONDS_TO_PRINT_WHEN_TERMINATED = 10


class _Interrupts:
    """While they are held, the first is put off; a second is not."""

    def __init__(self) -> None:
        self.terminated = False
        self._held = self._pending = False

    def install(self) -> None:
        """Take over both signals, unless the caller has arranged to ignore them."""
        for number in signal.SIGINT, signal.SIGTERM:
            if signal.getsignal(number) != signal.SIG_IGN:
                signal.signal(number, self._handle)

    @contextmanager
    def held(self) -> Iterator[None]:
        """Finish the block before an interrupt is raised."""
        self._held = True
        try:
            yield
        finally:
            self._held = False
        self._raise_pending()

    def between(self, chunks: Iterable[str]) -> Iterator[str]:
        """The chunks, each used up before an interrupt, to which a generator may still reply."""
        source = iter(chunks)
        try:
            for chunk in source:
                self._held = True
                yield chunk
                self._held = False
                self._raise_pending()
        except KeyboardInterrupt as stop:
            if isinstance(source, Generator):
                yield source.throw(stop)
            raise
        finally:
            self._held = False

    def _raise_pending(self) -> None:
        if self._pending:
            self._pending = False
            raise KeyboardInterrupt

    def _handle(self, number: int, _: FrameType | None) -> None:
        if number == signal.SIGTERM:
            if self.terminated:  # `timeout` signals both the process and its group
                return
            self.terminated = True
            timer = threading.Timer(_SECONDS_TO_PRINT_WHEN_TERMINATED, os._exit, [TERMINATED])
            timer.daemon = True
            timer.start()
        self._pending = self._held and not self._pending
        if not self._pending:
            raise KeyboardInterrupt


interrupts = _Interrupts()
