import math

import pytest

from cmachine import Budget, InputError, LimitReached
from cmachine._runtime.memory import free_memory, room_in_control_groups


def test_a_step_ends_no_later_than_the_whole():
    whole = Budget(1000)
    assert whole.within(10).seconds_left <= 10 < whole.within(5000).seconds_left <= 1000
    with pytest.raises(LimitReached, match="time limit of 0 s"):
        whole.within(0).progress("work", 1)
    assert Budget().seconds_left == math.inf


@pytest.mark.parametrize("limits", [(-1, None), (math.nan, None), (None, 0)])
def test_impossible_limits(limits):
    with pytest.raises(InputError):
        Budget(*limits)


def test_the_memory_limit():
    def work(budget):
        while True:
            budget.check()

    assert free_memory() > 0
    with pytest.raises(LimitReached, match="memory limit of 1 MiB"):
        work(Budget(60, 1 << 20))


def test_limits_of_control_groups_and_their_ancestors(tmp_path):
    files = {
        "job/memory.max": "1000\n",
        "job/memory.current": "300\n",
        "job/memory.stat": "anon 200\ninactive_file 50\n",
        "job/step/memory.max": "max\n",
        "memory/memory.limit_in_bytes": "90\n",
        "memory/memory.usage_in_bytes": "20\n",
        "memory/memory.stat": "total_inactive_file 5\n",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert list(room_in_control_groups("0::/job/step\n", str(tmp_path))) == [750]
    assert list(room_in_control_groups("3:cpu:/job\n2:memory:/gone\n", str(tmp_path))) == [75]


def test_the_command_lines_sizes_are_refused_with_an_example():
    with pytest.raises(InputError, match="4 << 30"):
        Budget(memory="4G")
