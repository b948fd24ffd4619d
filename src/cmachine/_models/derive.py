"""Find a counter model from the container's basis, established for all sizes.

`regions.py` gives an exact model with a mode for each region. `minimise.py` and `tidy.py` propose a
smaller one, which is used only if `verify.py` proves it right.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from cmachine._models.behaviour import Behaviour, Family
from cmachine._models.chart import Chart, plain_chart
from cmachine._models.effort import Effort, GaveUp
from cmachine._models.minimise import NoFit, propose_chart
from cmachine._models.model import Bound, CounterModel, Mode, Rule, State
from cmachine._models.moves import Moves, as_rule, signature_moves
from cmachine._models.regions import Regions
from cmachine._models.signature import Signature, empty_signature
from cmachine._models.symbolic import cases
from cmachine._models.tidy import tidy
from cmachine._models.verify import holds
from cmachine._patterns.basis import Basis
from cmachine._runtime.budget import Budget

# E is the empty container. F, N, T and others have meanings of their own, in the docs or in SymPy.
_NAMES = "ABCDGHJKLMPRUVW"


@dataclass(frozen=True)
class Derivation:
    model: CounterModel
    chart: Chart

    def locate(self, signature: Signature) -> State:
        """The model's state for a signature (with cuts, a part) that the machine can reach."""
        return self.chart.locate(signature)


_found: dict[tuple[tuple[Basis, ...], bool], Derivation | None] = {}


def find_model(container: Basis, *, cuts: bool, budget: Budget) -> Derivation | None:
    """The machine's counter model, or None if none appears within a fixed amount of work."""
    return find_common_model([container], cuts=cuts, budget=budget)


def find_common_model(
    containers: Sequence[Basis], *, cuts: bool, budget: Budget
) -> Derivation | None:
    """One model for several machines, which proves that they behave alike at every size."""
    key = tuple(dict.fromkeys(containers)), cuts
    if key not in _found:
        try:
            _found[key] = _derive(*key, budget)
        except GaveUp:
            _found[key] = None
    return _found[key]


def _derive(containers: tuple[Basis, ...], cuts: bool, budget: Budget) -> Derivation | None:
    starts = [empty_signature(container) for container in containers]
    longest = max((len(pattern) for container in containers for pattern in container), default=1)
    effort = Effort.for_containers(containers, budget)
    regions = Regions(longest, cuts, effort)
    for start in starts:
        regions.include(start)
    reachable = list(regions)
    with suppress(GaveUp):
        for depth in (longest, 2 * longest + 1):
            behaviour = Behaviour(depth, cuts, effort)
            if len(set(map(behaviour.of, starts))) > 1:
                return None
            with suppress(NoFit):
                chart = propose_chart(starts[0], regions, behaviour).in_order()
                model = _model(chart, cuts, effort, tidy)
                if holds(model, chart, cuts, effort):
                    return Derivation(model, chart)
    if len(starts) > 1:
        return None
    chart = plain_chart(reachable).in_order()
    return Derivation(_model(chart, cuts, Effort(math.inf, math.inf, budget), list), chart)


def _model(
    chart: Chart, cuts: bool, effort: Effort, polish: Callable[[list[Rule]], list[Rule]]
) -> CounterModel:
    """Read each mode's rules off the family that stands for it."""

    def moves(family: Family, counters: tuple[int, ...]) -> Moves:
        signature = family.at(counters)
        effort.spend(signature)
        return signature_moves(signature, cuts, chart.locate)

    modes, pushes, pops = [], [], []
    for mode, (family, name) in enumerate(zip(chart.families, _names(chart), strict=False)):
        modes.append(Mode(name, len(family.sides), sum(family.counts)))
        found = list(cases((Bound(0, False),) * len(family.sides), partial(moves, family)))
        pushes += polish([as_rule(mode, box, m) for box, each in found for m in each.pushes])
        pops += polish([as_rule(mode, box, m) for box, each in found for m in each.pops])
    return CounterModel(tuple(modes), tuple(pushes), tuple(pops))


def _names(chart: Chart) -> Iterator[str]:
    yield "E"
    modes = len(chart.families)
    yield from _NAMES if modes <= len(_NAMES) + 1 else (f"M{mode}" for mode in range(1, modes))
