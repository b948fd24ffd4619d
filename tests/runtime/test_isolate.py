import subprocess
import sys

import psutil
import pytest

from cmachine import Budget, InputError, LimitReached
from cmachine._runtime.isolate import isolated
from cmachine._runtime.memory import resident_memory
from tests.runtime.isolated_work import chatty, deaf, failing


def test_results_notes_and_progress_arrive():
    heard = []
    budget = Budget(on_note=heard.append, on_progress=lambda *state: heard.append(state))
    assert isolated(chatty, 10**100000, budget=budget) == 2 * 10**100000
    assert heard == ["begun", ("work", 1, 2)]


@pytest.mark.parametrize(
    ("kind", "error", "partial"),
    [
        ("input", InputError, None),
        ("limit", LimitReached, [1]),
        ("bug", KeyError, None),
        ("death", LimitReached, None),
    ],
)
def test_errors_arrive(kind, error, partial):
    with pytest.raises(error) as caught:
        isolated(failing, kind, budget=Budget())
    assert getattr(caught.value, "partial", None) == partial


def test_the_time_limit_kills():
    before = psutil.Process().children()
    with pytest.raises(LimitReached, match=r"time limit of 0\.7 s"):
        isolated(deaf, 0, budget=Budget(0.7))
    assert set(psutil.Process().children()) <= set(before)


def test_the_memory_limit_kills():
    with pytest.raises(LimitReached, match="memory limit"):
        isolated(deaf, 300, budget=Budget(120, resident_memory() + (150 << 20)))


def test_ctrl_c_kills():
    def interrupt(pid):
        raise KeyboardInterrupt(int(pid))

    with pytest.raises(KeyboardInterrupt) as caught:
        isolated(deaf, 0, budget=Budget(120, on_note=interrupt))
    assert not psutil.pid_exists(caught.value.args[0])


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux ties a child to its parent")
def test_a_script_without_a_main_guard_leaves_no_orphan_when_killed(tmp_path, request):
    (tmp_path / "script.py").write_text(f"""
import sys
sys.path.insert(0, {str(request.config.rootpath)!r})
from cmachine import Budget
from cmachine._runtime.isolate import isolated
from tests.runtime.isolated_work import deaf
isolated(deaf, 0, budget=Budget(on_note=lambda pid: print(pid, flush=True)))
""")
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, tmp_path / "script.py"], **pipes) as parent:
        assert int(parent.stdout.readline()) != parent.pid
        parent.kill()
        # The child shares standard error, which reaches its end only once both have gone.
        assert parent.communicate(timeout=60)[1] == b""
