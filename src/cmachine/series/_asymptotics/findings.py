"""What a panel says of each shared place: its position, its exponent and its amplitude."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest

import numpy as np
from flint import acb, acb_poly, arb

from cmachine._runtime.budget import Budget
from cmachine.series._asymptotics.amplitude import LeadingTerm, leading_term
from cmachine.series._asymptotics.consensus import Consensus, consensus
from cmachine.series._asymptotics.local import localise
from cmachine.series._asymptotics.panel import Member, Panel
from cmachine.series._asymptotics.places import Place, is_defective
from cmachine.series._asymptotics.roots import refine
from cmachine.series._asymptotics.route import plan_route

_FEWEST_SOUND = 5
_FEWEST_WEIGHED = 3
_GUARD_BITS = 20


@dataclass(frozen=True)
class Finding:
    """One singular point. `sightings` has, by stage, each sound approximant and its own point.

    `emerging` marks a point too faint to show in the terms, on whose weight the last stage agrees.
    """

    place: Place
    sightings: tuple[tuple[tuple[Member, acb], ...], ...]
    position: Consensus
    irregular: bool
    alpha: Consensus | None
    amplitude: Consensus | None = None
    logarithmic: bool = False
    emerging: bool = False

    @property
    def is_real(self) -> bool:
        return self.place.centre.imag == 0

    @property
    def is_weightless(self) -> bool:
        """Whether it was weighed, and its amplitude cannot be told from zero."""
        return self.amplitude is not None and not self.amplitude.relative_error < 1

    @property
    def distance(self) -> Consensus:
        """From the origin. Stages with too few terms to see the point do not widen its error."""
        size = abs(self.position.value).mid()
        spread = (size * min(0.05, 8 * self.place.radius / abs(self.place.centre))).mid()
        return Consensus(acb(size), min(self.position.error, spread))


def locate(
    panel: Panel, place: Place, shared: Sequence[Place], bits: int, budget: Budget
) -> Finding | None:
    """The position of a place and the least exponent there, from the sound approximants."""
    sightings, exponents, blurs = [], [], []
    for stage in panel.stages:
        budget.check()
        present = [member for member in stage if len(member.zeros) >= place.multiplicity]
        sound = [member for member in present if not is_defective(member.zeros, place, shared)]
        # If nearly all have a zero on the way, it is the series that puts it there.
        members = sound if len(sound) >= min(_FEWEST_SOUND, len(present) / 2) else present
        seen = [(member, _point(member, place, panel.unit)) for member in members]
        equations = [localise(member.approximant, at, place.multiplicity) for member, at in seen]
        sightings.append(tuple(seen))
        exponents.append([min(e.exponents(), key=lambda s: float(s.real)) for e in equations])
        blurs = [equation.blur for equation in equations]
    position = consensus([[point for _, point in seen] for seen in sightings])
    if position is None:
        return None
    floor = arb(2) ** -bits
    alpha = consensus(exponents)
    return Finding(
        place,
        tuple(sightings),
        position.at_least(abs(position.value) * floor),
        irregular=bool(np.median(blurs) > (0.05 if panel.spare is None else 1e-9)),
        alpha=alpha and alpha.at_least(floor),
    )


def _point(member: Member, place: Place, unit: arb) -> acb:
    own, _ = place.split(member.zeros)
    start = complex(own.mean())
    if abs(start.imag) < 1e-9 * abs(start):
        start = complex(start.real)
    return refine(member.approximant.coefficients[-1], acb(start) * unit, place.multiplicity)


def weigh(
    panel: Panel, finding: Finding, terms: Sequence[int], bits: int, budget: Budget
) -> Finding:
    """The finding with its amplitude, and with the exponent that goes with that amplitude."""
    if finding.irregular:
        return finding
    # A large start hides the amplitude among large values of the function.
    hidden = max(0, _bits(max(_scaled(terms[: panel.used + 1], finding))))
    weighed = _weigh(panel, finding, terms, bits + min(hidden, _GUARD_BITS), budget)
    is_sharp = weighed.amplitude and weighed.amplitude.relative_error < arb(2) ** -bits
    if panel.spare and hidden > _GUARD_BITS and not is_sharp:
        return _weigh(panel, finding, terms, bits + hidden, budget)
    return weighed


def weigh_if_faint(
    panel: Panel, finding: Finding, terms: Sequence[int], bits: int, budget: Budget
) -> Finding:
    """Weigh again a point well inside the circle that the last terms suggest.

    It is another branch's, or is yet to show in them. Rounding hides which, unless it is finer
    than all that approximants can notice.
    """
    sizes = _scaled(terms[: panel.used + 1], finding)
    late = max(sizes[-len(sizes) // 4 :])
    faint = _bits(max(sizes) / late) if late > 0 else 0
    if faint <= _GUARD_BITS // 2:
        return finding
    return _weigh(panel, finding, terms, bits, budget, extra=faint + 2 * panel.used)


def _scaled(terms: Sequence[int], finding: Finding) -> list[arb]:
    distance = finding.distance.value.real
    return [(abs(term) * distance**n).mid() for n, term in enumerate(terms)]


def _bits(size: arb) -> int:
    return math.ceil(float(size.log()) / math.log(2))


def _weigh(
    panel: Panel, finding: Finding, terms: Sequence[int], bits: int, budget: Budget, extra: int = 0
) -> Finding:
    stages = [
        _leading_terms(panel, finding, seen, terms, bits, extra, budget)
        for seen in finding.sightings
    ]
    amplitude = consensus([[term.amplitude for term in stage] for stage in stages])
    if amplitude is None:
        return finding
    floor, alpha = arb(2) ** -bits, finding.alpha
    if finding.place.multiplicity > 1:
        alpha = consensus([[term.alpha for term in stage] for stage in stages])
    alpha = alpha and alpha.at_least(floor)
    # An error in the exponent is made up for by the amplitude, where the terms were fitted.
    tied = alpha.error * arb(panel.used).log() if alpha and not panel.spare else floor
    return replace(
        finding,
        alpha=alpha,
        amplitude=amplitude.at_least(abs(amplitude.value) * tied),
        logarithmic=2 * sum(term.logarithmic for term in stages[-1]) > len(stages[-1]),
        emerging=extra > 0 and _are_alike([term.amplitude for term in stages[-1]], amplitude.value),
    )


def _are_alike(values: Sequence[acb], median: acb) -> bool:
    """Whether most are within a factor of ten of the median, with its sign. Zeros scatter more."""
    ratios = [(value / median).real.mid() for value in values]
    return 3 * sum(0.1 < ratio < 10 for ratio in ratios) >= 2 * len(ratios)


def _leading_terms(
    panel: Panel,
    finding: Finding,
    seen: Sequence[tuple[Member, acb]],
    terms: Sequence[int],
    bits: int,
    extra: int,
    budget: Budget,
) -> list[LeadingTerm]:
    """From the approximants of one stage that are cheapest to integrate, of every order."""
    jobs = []
    for index, (member, point) in enumerate(seen):
        budget.check()
        approximant = member.approximant
        obstacles = finding.place.split(member.zeros)[1] / complex(point / panel.unit)
        if panel.spare is None:
            miss = max(finding.position.error, abs(point - finding.position.value).mid())
            good = -round(float((miss / abs(point)).log()) / math.log(2))
            wanted = min(bits, max(0, good)) + _GUARD_BITS + extra
            known, latest = approximant.used, 1.0
        else:
            # The equation supplies terms. Their rounding errors grow with the nearest zero.
            wanted = bits + _GUARD_BITS * (index + 1)
            known, latest = 3 * wanted, float(np.abs(obstacles).min(initial=2)) / 2
        if route := plan_route(approximant, point, obstacles, known, wanted, latest):
            jobs.append((route, approximant, point, known, wanted))
    by_order = defaultdict(list)
    for job in sorted(jobs, key=lambda job: job[0].cost):
        by_order[job[1].order].append(job)
    jobs = [job for rank in zip_longest(*by_order.values()) for job in rank if job]
    del jobs[max(_FEWEST_WEIGHED, len(seen) // 3) :]
    found = []
    for done, (route, approximant, point, known, wanted) in enumerate(jobs):
        budget.progress(f"amplitudes on {panel.used} terms", done, len(jobs))
        further = approximant.following(terms, known - len(terms)) if known > len(terms) else []
        series = acb_poly([*terms[:known], *further])
        multiplicity = finding.place.multiplicity
        found.append(leading_term(approximant, series, point, multiplicity, route, wanted, budget))
    return [term for term in found if term is not None]
