"""One modulus from start to end: the order of the steps, in calls short enough to interrupt."""

import numpy as np

from cmachine._counting.dense import sweep as kernel
from cmachine._counting.dense.memory import SUMS_ROW, ZERO_ROW, cells, plan_memory
from cmachine._counting.dense.pascal import Pascal, start_jumps, sweep_and_jump
from cmachine._counting.dense.plan import Plan
from cmachine._counting.dense.program import assemble
from cmachine._counting.task import Watch

_SECONDS_A_CALL = 0.02


def run(plan: Plan, pascal: Pascal | None, n: int, modulus: int, watch: Watch) -> list[int]:
    """The series of the empty state up to the power n, or as far as it got when it was stopped."""
    memory = plan_memory(plan.recurrence, n)
    program = assemble(plan.instructions, memory)
    tile = plan.tile(memory)
    words = np.zeros(memory.table_words + (tile + 1) * memory.buffer_words, np.int64)
    buffers = memory.table_words + memory.buffer_words * np.arange(tile + 1)
    work = kernel.workspace(program, memory.offsets[ZERO_ROW], memory.offsets[SUMS_ROW])
    jumps = start_jumps(plan.drifts, pascal, n, memory, words) if pascal else None
    series = np.ones(n + 1, np.int64)
    empty = memory.offsets[plan.recurrence.results[0]]
    words[empty] = 1
    state = kernel.Run(words, program, work, buffers, modulus, empty, series)

    finite = program.short_list == len(program.statements)
    total, spent = plan.cost.seconds(n), 0.0
    span = max(1, int(_SECONDS_A_CALL / 2 * n / plan.seconds(max(n, 1)))) if jumps else tile
    for t in range(1, n + 1, span):
        end = min(t + span, n + 1)
        # With no input left, T = 1 and N = 0.
        for table in plan.recurrence.results:
            start = memory.offsets[table]
            words[start + cells(table, t - 1) : start + cells(table, end - 1)] = 1
        words[memory.table_words :] = 0
        seconds = plan.cost.seconds(end - 1) - spent
        stride = tile * max(1, int(_SECONDS_A_CALL / seconds * end / tile))
        if span > tile:
            stride = end  # a jump needs all the steps of its t
        for r in range(max(1, t - program.small) if finite else 1, end, stride):
            if watch.stopped:
                return [int(term) for term in series[:t]]
            ranges = (t, end), (r, min(r + stride, end))
            if jumps:
                sweep_and_jump(state, *ranges, jumps)
            else:
                kernel.sweep(state, *ranges)
            watch.done = (spent + seconds * min(1, (r + stride) / end)) / total
        spent += seconds
    watch.done = 1.0
    return [int(term) for term in series]
