"""Where results go: standard output or a file, as text or as JSON."""

import sys
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from cmachine._cli.progress import Display
from cmachine._runtime.errors import LimitReached
from cmachine._runtime.files import write_atomically


@dataclass(frozen=True)
class Output:
    """What `-o` and `--json` asked for."""

    path: str | None
    json: bool
    display: Display

    def write(self, chunks: str | Iterable[str]) -> None:
        """Write text that has its own line ends.

        If a stream of chunks stops at a limit or on Ctrl-C, what came before is still written.
        """
        chunks = [chunks] if isinstance(chunks, str) else chunks
        if self.path is None:
            on_screen = sys.stdout.isatty()
            for chunk in chunks:
                if on_screen:
                    self.display.close()
                sys.stdout.write(chunk)
            sys.stdout.flush()
            return
        stops: list[BaseException] = []
        write_atomically(self.path, _until_stopped(chunks, stops))
        if stops:
            raise stops[0]

    def lines(self, lines: Iterable[str]) -> None:
        """Write each line, with a line end."""
        self.write(f"{line}\n" for line in lines)

    def object(self, content: Mapping[str, Any]) -> None:
        """Write one JSON object. Integers that may be large must already be strings."""
        import json

        self.write([json.dumps(content), "\n"])

    def result(self, text: str, content: Mapping[str, Any]) -> None:
        """Write `content` if JSON was asked for, and otherwise `text` with a line end."""
        if self.json:
            self.object(content)
        else:
            self.lines([text.removesuffix("\n")])


def _until_stopped(chunks: Iterable[str], stops: list[BaseException]) -> Iterator[str]:
    """The chunks before a stop, which is put in `stops`. One before any spares the old file."""
    started = False
    try:
        for chunk in chunks:
            started = True
            yield chunk
    except (LimitReached, KeyboardInterrupt) as stop:
        if not started:
            raise
        stops.append(stop)
