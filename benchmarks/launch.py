"""Run a command, and write its exit status, seconds and peak memory to a file descriptor.

A process inherits the peak memory of its parent, so the parent must be as small as this one.
"""

import os
import sys
import time

report, *command = sys.argv[1:]
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawn(command[0], command, os.environ), 0)
seconds = time.perf_counter() - start
peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
os.write(int(report), f"{os.waitstatus_to_exitcode(status)} {seconds} {peak}".encode())
