import json
import os
import signal
import subprocess
import sys
import time
from math import comb

import pytest

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs signals")
SIGNALS = pytest.mark.parametrize(
    ("number", "status"), [(signal.SIGINT, 130), (signal.SIGTERM, 143)]
)


def start(*arguments, unbuffered=""):
    return subprocess.Popen(
        [sys.executable, "-m", "cmachine", *map(str, arguments)],
        bufsize=0,
        env={**os.environ, "PYTHONUNBUFFERED": unbuffered},
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )


def output_when_signalled_at_a_full_pipe(child, number):
    first = child.stdout.read(1)
    time.sleep(0.2)
    child.send_signal(number)
    return json.loads(first + child.stdout.read())


@SIGNALS
def test_a_stream_that_is_stopped_while_writing_is_still_one_object(number, status):
    with start("list", "321", "-n", 30, "--json") as child:
        listed = output_when_signalled_at_a_full_pipe(child, number)
    assert (child.returncode, listed["complete"]) == (status, False)
    assert {len(member) for member in listed["members"]} == {30}


@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_finished_terms_are_printed_to_the_end(unbuffered):
    with start("count", "321", "-n", 1000, "--json", unbuffered=unbuffered) as child:
        counted = output_when_signalled_at_a_full_pipe(child, signal.SIGINT)
    assert child.returncode == 130
    assert counted["terms"] == [str(comb(2 * n, n) // (n + 1)) for n in range(1001)]


@SIGNALS
def test_a_stopped_stream_reaches_its_file_and_leaves_no_draft(tmp_path, number, status):
    with start("list", "321", "-n", 30, "--json", "-o", tmp_path / "members") as child:
        while child.poll() is None and not any(f.stat().st_size for f in tmp_path.iterdir()):
            time.sleep(0.01)
        child.send_signal(number)
    assert (child.returncode, os.listdir(tmp_path)) == (status, ["members"])
    assert json.loads((tmp_path / "members").read_text())["complete"] is False
