"""Turn a verdict on the compressed terms into estimates for the sequence as it was given.

The terms b(k) = a(first + period k) have their singularities at the period-th powers of the
sequence's, and b(k) ~ C x^-k k^(-1-alpha) is restated with k = (n - first)/period.
"""

from dataclasses import replace
from decimal import Decimal

from flint import acb, arb

from cmachine._runtime.budget import Budget
from cmachine.series._asymptotics.consensus import Consensus, consensus, rounded, rounded_to
from cmachine.series._asymptotics.findings import Finding
from cmachine.series._asymptotics.result import Asymptotics, Estimate, Singularity
from cmachine.series._asymptotics.shape import Support
from cmachine.series._asymptotics.verdict import LOGARITHM, OSCILLATION, Verdict, rivals

_ZERO = Estimate(Decimal(0), Decimal(0))
_FAR_OFFSET = "the terms start so far from a(0) that the error of g leaves no digit of C"


def summarise(verdict: Verdict, support: Support, digits: int) -> Asymptotics:
    """Everything but the predicted terms."""
    panel, period = verdict.panel, support.period
    growth_rate = alpha = amplitude = None
    sound = len(panel.stages[-1])
    remarks = []
    if verdict.dominant:
        first = verdict.dominant[0]
        sound = len(first.sightings[-1])
        negative = first.is_real and first.place.centre.real < 0
        # With a period the sign alternates along the support, which no real g can say.
        turns = verdict.doubt == OSCILLATION or (negative and period > 1)
        growth = first.distance.value.real ** (arb(-1) / period)
        growth = -growth if negative and not turns else growth
        relative = first.position.relative_error / period
        growth_rate = rounded(growth, abs(growth) * _widened(relative), digits)
        if first.alpha and first.alpha.error < 1 and not first.irregular:
            alpha = rounded(first.alpha.value.real, first.alpha.error, digits, unit=arb(1))
            if first.amplitude and not turns and verdict.doubt != LOGARITHM:
                amplitude = _amplitude(first.amplitude, first.alpha, growth, relative, support)
        if amplitude is None and verdict.doubt is None:
            verdict = replace(verdict, doubt=OSCILLATION if turns else _FAR_OFFSET)
        if verdict.doubt is None and rivals(verdict.dominant):
            remarks.append(
                "other singularities on the circle of convergence are as strong, "
                "so a(n) / (g^n n^(-1-alpha)) oscillates and C is its mean"
            )
    if panel.spare is not None:
        remarks.append(
            "all terms satisfy one linear differential equation (guessed, on "
            f"{panel.spare} spare terms); the errors assume that it goes on holding"
        )
    return Asymptotics(
        growth_rate,
        alpha,
        rounded(amplitude.value.real, amplitude.error, digits) if amplitude else None,
        doubts=(verdict.doubt,) if verdict.doubt else (),
        remarks=tuple(remarks),
        period=period,
        residue=support.first % period,
        singularities=tuple(
            singularity
            for findings in (verdict.dominant, verdict.beyond)
            for finding in findings
            for singularity in _singularities(finding, findings is verdict.dominant, period, digits)
        ),
        terms_used=panel.used,
        approximants=1 if panel.spare else len(panel.stages[-1]),
        defective=len(panel.stages[-1]) - sound,
        zeros=tuple(
            complex(point)
            for member in panel.stages[-1]
            for zero in member.zeros
            for point in _roots(acb(zero) * panel.unit, period)
        ),
    )


def _amplitude(
    amplitude: Consensus, alpha: Consensus, growth: arb, relative: arb, support: Support
) -> Consensus | None:
    value = amplitude.value * arb(support.period) ** (1 + alpha.value) / growth**support.first
    shift = abs(support.first) * relative + alpha.error * arb(support.period).log()
    error = (1 + amplitude.relative_error) * (1 + _widened(shift)) - 1
    return Consensus(value.mid(), (abs(value) * error).mid()) if error < 1 else None


def _widened(relative: arb) -> arb:
    """A relative error that allows for the curvature of a power or a reciprocal."""
    return (relative * (1 + 2 * relative)).expm1()


def _singularities(finding: Finding, dominant: bool, period: int, digits: int) -> list[Singularity]:
    position, alpha = finding.position, None
    if not position.relative_error < 0.1 and not dominant:
        return []
    exponent = finding.alpha
    is_known = exponent and exponent.error < 0.5 and not finding.irregular
    if exponent and is_known and abs(exponent.value.imag) <= exponent.error:
        alpha = rounded(exponent.value.real, exponent.error, digits, unit=arb(1))
    value = position.value
    images = [acb(value.real)] if finding.is_real else [value, value.conjugate()]
    found = []
    for image in images:
        for point in _roots(image, period):
            size = abs(point)
            error = size * _widened(position.relative_error / period)
            real, imag = (
                _ZERO if part.contains(0) else rounded(part, error, digits, unit=size)
                for part in (point.real, point.imag)
            )
            found.append(Singularity(real, imag, alpha, dominant))
    return found


def _roots(power: acb, period: int) -> list[acb]:
    root = power.root(period)
    return [root * (acb(2 * k) / period).exp_pi_i() for k in range(period)]


def predictions(
    verdict: Verdict, support: Support, last: int, count: int, digits: int, budget: Budget
) -> tuple[tuple[int, Estimate], ...]:
    """The `count` terms after a(last), for as long as they have a digit that can be trusted."""
    needed = (last + count - support.first) // support.period + 1 - len(support.terms)
    stages = []
    for stage in verdict.panel.stages:
        rows = []
        for done, member in enumerate(stage):
            budget.progress("predicting terms", done, len(stage))
            rows.append(member.approximant.following(support.terms, needed))
        stages.append(rows)
    predicted = []
    for n in range(last + 1, last + count + 1):
        k, off_support = divmod(n - support.first, support.period)
        if off_support:
            predicted.append((n, _ZERO))
            continue
        term = consensus([[acb(row[k - len(support.terms)]) for row in rows] for rows in stages])
        if term is None or not (term.relative_error < 0.1 or term.error < 0.1):
            break
        term = term.at_least(abs(term.value) * arb(10) ** (-digits - 2))
        estimate = rounded(term.value.real, term.error, digits)
        if int(estimate.value.as_tuple().exponent) < 0:
            estimate = rounded_to(term.value.real, term.error, 0)
        predicted.append((n, estimate))
    return tuple(predicted)
