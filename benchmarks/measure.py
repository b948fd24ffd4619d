"""The wall time and peak memory of a whole process, and the two yardsticks."""

import contextlib
import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import psutil

_BASELINE_N = 1000
_PERMUTA = """
import sys
from permuta import Av
avoiders = Av.from_string(sys.argv[1])
for n in range(1000):
    print(n, avoiders.count(n), flush=True)
"""


class Run(NamedTuple):
    status: int
    seconds: float
    memory: int  # in bytes, child processes included
    output: bytes
    errors: str


def measure(
    command: Sequence[str], folder: Path, stdin: str | None = None, timeout: float | None = None
) -> Run:
    """Run a command in `folder`, and kill it after `timeout` seconds."""
    with (
        open(folder / stdin if stdin else os.devnull, "rb") as source,
        tempfile.TemporaryFile() as output,
        tempfile.TemporaryFile() as errors,
    ):
        samples, ended = [0], threading.Event()
        start = time.perf_counter()
        process = subprocess.Popen(command, cwd=folder, stdin=source, stdout=output, stderr=errors)
        root = psutil.Process(process.pid)

        def watch() -> None:
            while not ended.wait(0.2):
                with contextlib.suppress(psutil.Error):
                    family = [root, *root.children(recursive=True)]
                    samples.append(sum(member.memory_info().rss for member in family))
                    if timeout and time.perf_counter() - start > timeout:
                        root.kill()

        threading.Thread(target=watch, daemon=True).start()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        ended.set()
        process.returncode = os.waitstatus_to_exitcode(status)
        peak = max(*samples, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024))
        output.seek(0)
        errors.seek(0)
        return Run(process.returncode, seconds, peak, output.read(), errors.read().decode())


def baseline(folder: Path) -> float:
    """B: the seconds that the hand-written C program takes for 1,000 terms."""
    source, program = Path(__file__).resolve().with_name("baseline_gmp.c"), folder / "baseline"
    try:
        subprocess.run(["gcc", "-O2", source, "-o", program, "-lgmp"], check=True)
    except (OSError, subprocess.CalledProcessError):
        sys.exit("the baseline needs gcc and GMP's headers (in Debian: gcc and libgmp-dev)")
    run = measure([str(program), str(_BASELINE_N)], folder)
    if run.status:
        sys.exit(f"the baseline failed with status {run.status}")
    return run.seconds


def permuta(basis: str, seconds: float, folder: Path) -> tuple[list[str], int]:
    """The lines of the b-file that Permuta finishes in this time, and its peak memory."""
    run = measure([sys.executable, "-c", _PERMUTA, basis], folder, timeout=seconds)
    if not run.output:
        sys.exit(f"Permuta did not run:\n{run.errors}")
    return run.output.decode().splitlines(), run.memory
