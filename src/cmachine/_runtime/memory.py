"""How much memory is held, and how much is free."""

import contextlib
import os
from collections.abc import Iterator

# The folder of the hierarchy, and its files for the limit, the usage and the reclaimable cache.
_CGROUP_V2 = ("", "memory.max", "memory.current", "inactive_file")
_CGROUP_V1 = ("memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file")


def resident_memory(pid: int | None = None) -> int:
    """The bytes that a process holds, this one by default; 0 if it has ended."""
    import psutil

    try:
        return int(psutil.Process(pid).memory_info().rss)
    except psutil.NoSuchProcess:
        return 0


def free_memory() -> int:
    """The bytes that can still be had, within the limit of a Docker container or a Slurm job."""
    import psutil

    free = int(psutil.virtual_memory().available)
    with contextlib.suppress(OSError), open("/proc/self/cgroup") as groups:
        return min([free, *room_in_control_groups(groups.read(), "/sys/fs/cgroup")])
    return free


def room_in_control_groups(groups: str, root: str) -> Iterator[int]:
    """The room under each limit on Linux's control groups `groups` and on their ancestors."""
    for line in groups.splitlines():
        _, controllers, path = line.split(":", 2)
        if controllers and "memory" not in controllers.split(","):
            continue
        hierarchy, limit, usage, cache = _CGROUP_V1 if controllers else _CGROUP_V2
        steps = [step for step in path.split("/") if step]
        for depth in range(len(steps) + 1):
            folder = os.path.join(root, hierarchy, *steps[:depth])
            with contextlib.suppress(OSError, ValueError):  # no such group here, or no limit
                room = int(_read(folder, limit)) - int(_read(folder, usage))
                statistics = dict(row.split() for row in _read(folder, "memory.stat").splitlines())
                yield max(0, room + int(statistics.get(cache, 0)))


def _read(folder: str, name: str) -> str:
    with open(os.path.join(folder, name)) as file:
        return file.read()
