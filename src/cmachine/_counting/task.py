"""What a compiled kernel offers to the code that chooses primes and runs them in parallel."""

from dataclasses import dataclass
from typing import Protocol


@dataclass
class Watch:
    """Shared by a running job, which writes `done`, and its caller, which may set `stopped`."""

    done: float = 0.0  # the share of the work that is finished, from 0 to 1
    stopped: bool = False


class Job(Protocol):
    """The terms a(0)..a(n) of one class, modulo one number at a time.

    A job is picklable and cheap to make: it loads Numba and takes its memory only in `run`.
    """

    @property
    def n(self) -> int: ...

    @property
    def bits(self) -> int:
        """`run` accepts every modulus from 2 to 2**bits - 1, prime or not."""

    @property
    def seconds(self) -> float:
        """An estimate of one `run` on one core."""

    @property
    def memory(self) -> int:
        """An estimate, in bytes and not too low, of what one `run` holds."""

    def run(self, modulus: int, watch: Watch) -> list[int]:
        """The remainders of a(0)..a(n). Several threads may call this at once.

        It releases the GIL, and several times a second updates `watch.done` and looks at
        `watch.stopped`. Once that is set, it returns the remainders that it has finished.
        """
