"""Pick the singularities that govern the terms, and decide whether the formula can be trusted."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from flint import acb, arb

from cmachine._runtime.budget import Budget
from cmachine.series._asymptotics.findings import Finding, locate, weigh, weigh_if_faint
from cmachine.series._asymptotics.panel import Panel
from cmachine.series._asymptotics.places import shared_places

_MOST_PLACES = 12
_WIDEST_ALPHA = 0.25
_WIDEST_AMPLITUDE = 0.4
_WINDOW = 4
_ROUGH_BITS = 20

NO_AGREEMENT = "the approximants share no singularity"
_LOOSE = "the approximants do not agree on the exponent and the amplitude"
_IRREGULAR = "the nearest singularity is irregular, not a power or a logarithm"
_MISFIT = "the last terms do not approach the formula that the approximants give"
LOGARITHM = "the terms carry a power of log n as well, so no constant C fits"
OSCILLATION = "the terms oscillate for ever, so no constant C fits"


@dataclass(frozen=True)
class Verdict:
    """The points on the circle of convergence, the strongest first, and those beyond it."""

    panel: Panel
    dominant: tuple[Finding, ...]
    beyond: tuple[Finding, ...]
    doubt: str | None


def judge(panel: Panel, terms: Sequence[int], bits: int, budget: Budget) -> Verdict:
    """Go through the shared places from the origin outwards."""
    zero_sets = [member.zeros for member in panel.stages[-1]]
    places = shared_places(zero_sets) if zero_sets else []
    dominant: list[Finding] = []
    beyond: list[Finding] = []
    for index, place in enumerate(places):
        budget.progress(f"singularities on {panel.used} terms", index, len(places))
        finding = locate(panel, place, places, bits, budget)
        if finding is None:
            continue
        on_circle = not dominant or finding.distance.agrees_with(dominant[0].distance)
        if not on_circle and len(beyond) + len(dominant) >= _MOST_PLACES:
            break
        if on_circle:
            finding = weigh(panel, finding, terms, bits, budget)
            if finding.is_weightless and not (panel.spare or _is_apparent(finding, panel, terms)):
                finding = weigh_if_faint(panel, finding, terms, bits, budget)
        elif panel.spare and _is_whole(finding):
            rough = weigh(panel, finding, terms, _ROUGH_BITS, budget)
            finding = replace(finding, amplitude=rough.amplitude, logarithmic=rough.logarithmic)
        if not _is_apparent(finding, panel, terms):
            (dominant if on_circle else beyond).append(finding)
    dominant = _strongest_first(dominant)
    return Verdict(panel, tuple(dominant), tuple(beyond), _doubt(dominant, terms))


def rivals(dominant: Sequence[Finding]) -> list[Finding]:
    """The other dominant points whose terms are of the same order as the first's."""
    first = dominant[0].alpha
    return [f for f in dominant[1:] if first and f.alpha and f.alpha.agrees_with(first)]


def _strongest_first(dominant: list[Finding]) -> list[Finding]:
    """By exponent; among equals, the positive axis and then the negative one come first."""
    if not dominant:
        return []
    ordered = sorted(dominant, key=lambda f: float(f.alpha.value.real) if f.alpha else 1e9)
    equals = [ordered[0], *rivals(ordered)]
    first = min(equals, key=lambda f: (not f.is_real, f.place.centre.real < 0))
    return [first, *(finding for finding in ordered if finding is not first)]


def _is_whole(finding: Finding) -> bool:
    """Whether the exponent is 0, 1, 2, ..., which is a logarithm or no singularity at all."""
    alpha = complex(finding.alpha.value) if finding.alpha else -1
    return abs(alpha - max(0, round(alpha.real))) < 1e-6


def _is_apparent(finding: Finding, panel: Panel, terms: Sequence[int]) -> bool:
    """Whether the point is singular for the equations only, as another branch's points are."""
    if not finding.is_weightless or finding.logarithmic or finding.emerging:
        return False
    if panel.spare is not None or finding.alpha is None:
        return True
    n = panel.used - 1
    return bool(100 * abs(_contribution(finding, n)) < max(map(abs, terms[n - _WINDOW : n + 1])))


def _doubt(dominant: Sequence[Finding], terms: Sequence[int]) -> str | None:
    if not dominant:
        return NO_AGREEMENT
    first = dominant[0]
    if any(finding.irregular for finding in dominant):
        return _IRREGULAR
    if any(f.alpha is None or f.amplitude is None for f in dominant):
        return _LOOSE
    assert first.alpha is not None
    assert first.amplitude is not None
    if first.alpha.error > _WIDEST_ALPHA:
        return _LOOSE
    if first.logarithmic:
        return LOGARITHM
    if first.amplitude.relative_error > _WIDEST_AMPLITUDE:
        return _LOOSE
    if not first.is_real or abs(first.alpha.value.imag) > first.alpha.error:
        return OSCILLATION
    last = len(terms) - 1
    allowed = (
        0.1
        + last * first.position.relative_error
        + arb(last).log() * first.alpha.error
        + first.amplitude.relative_error
    )
    late, early = _misfit(dominant, terms, last), _misfit(dominant, terms, last // 2)
    return None if late < allowed or late < 0.9 * early else _MISFIT


def _misfit(dominant: Sequence[Finding], terms: Sequence[int], last: int) -> arb:
    """How far the terms just before `last` are from the formula, relative to the smaller."""
    window = range(max(1, last - _WINDOW + 1), last + 1)
    pairs = [
        (arb(terms[n]), sum((_contribution(f, n).real for f in dominant), arb(0))) for n in window
    ]
    sizes = [max(abs(pair[side]).mid() for pair in pairs) for side in (0, 1)]
    return (max(abs(term - model).mid() for term, model in pairs) / min(sizes)).mid()


def _contribution(finding: Finding, n: int) -> acb:
    """The leading term at n; doubled off the real axis, for the conjugate point."""
    assert finding.alpha is not None
    assert finding.amplitude is not None
    power = acb(n) ** (-1 - finding.alpha.value) / finding.position.value**n
    return (finding.amplitude.value * power * (1 if finding.is_real else 2)).mid()
