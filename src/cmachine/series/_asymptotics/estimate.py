"""The public function: check the request, run the rounds, and explain the outcome."""

import math
import operator
from collections.abc import Iterable
from dataclasses import replace

from flint import ctx

from cmachine._runtime.budget import Budget
from cmachine._runtime.errors import InputError, Interrupted, LimitReached
from cmachine.series._asymptotics.bias import Bias, read_bias
from cmachine.series._asymptotics.limits import (
    DEFAULT_DIGITS,
    FEWEST_TERMS,
    FEWEST_TO_TRUST,
    FIRST_ROUND,
    MOST_DIGITS,
    MOST_PREDICTED,
    most_terms,
)
from cmachine.series._asymptotics.result import Asymptotics
from cmachine.series._asymptotics.rounds import digits_reached, verdicts
from cmachine.series._asymptotics.shape import FASTER, Support, other_growth, support
from cmachine.series._asymptotics.summary import predictions, summarise
from cmachine.series._asymptotics.verdict import LOGARITHM, OSCILLATION, Verdict
from cmachine.series._series import Series, as_series


def asymptotics(
    series: Series | Iterable[int],
    *,
    offset: int | None = None,
    digits: int = DEFAULT_DIGITS,
    bias: Bias | None = None,
    predict: int = 0,
    budget: Budget | None = None,
) -> Asymptotics:
    """Estimate C, g and alpha in a(n) ~ C g^n n^(-1-alpha) by differential approximants.

    Each is given to at most `digits` digits after its first, and to fewer if the terms support no
    more. `bias` is the position of a singularity that is known, such as "1/4" or "3-2*sqrt(2)".
    `predict` asks for so many further terms. A plain list starts at a(offset), by default a(0).

    >>> from math import comb
    >>> catalan = asymptotics([comb(2 * n, n) // (n + 1) for n in range(20)], digits=6)
    >>> print(catalan.growth_rate.value, catalan.alpha.value, catalan.amplitude.value)
    4.000000 0.500000 0.5641896
    """
    series = as_series(series, offset)
    digits = _within(digits, 1, MOST_DIGITS, "the number of digits")
    predict = _within(predict, 0, MOST_PREDICTED, "the number of terms to predict")
    budget = budget or Budget()
    bits = math.ceil((digits + 3) * math.log2(10))
    with ctx.workprec(2 * bits):
        known = None if bias is None else read_bias(bias).mid()
    given = support(series)
    if given is None:
        return Asymptotics(doubts=("the terms end in zeros, as those of a polynomial do",))
    if len(given.terms) < FEWEST_TERMS:
        return Asymptotics(doubts=(_too_few(given),))
    result = None
    try:
        for verdict in verdicts(given, digits, bits, known, budget):
            with ctx.workprec(verdict.panel.precision):
                result = _explained(summarise(verdict, given, digits), verdict, given)
        assert result is not None
        if predict:
            with ctx.workprec(verdict.panel.precision):
                further = predictions(verdict, given, series.last, predict, digits, budget)
            result = replace(result, predicted=further)
    except LimitReached as limit:
        raise LimitReached(str(limit), result) from None
    except KeyboardInterrupt:
        raise Interrupted(result) from None
    return _with_remarks(result, verdict, given, digits, predict, bias)


def _explained(result: Asymptotics, verdict: Verdict, given: Support) -> Asymptotics:
    """Put before the approximants' doubt what the terms show of its cause."""
    # Terms that all satisfy one equation are evidence enough, even if every other one is zero.
    if len(given.terms) * (given.period if verdict.panel.spare else 1) < FEWEST_TO_TRUST:
        result = replace(result, doubts=(_too_few(given), *result.doubts))
        if not verdict.panel.spare:
            result = replace(result, growth_rate=None, alpha=None, amplitude=None, singularities=())
    if verdict.doubt in (None, LOGARITHM, OSCILLATION):
        return result
    cause = other_growth(given.terms)
    if cause == FASTER:
        result = replace(result, growth_rate=None, singularities=())
    if cause:
        result = replace(result, alpha=None, amplitude=None, doubts=(cause, *result.doubts))
    is_short = FEWEST_TO_TRUST <= len(given.terms) < FIRST_ROUND
    if is_short and cause != FASTER and not verdict.panel.spare:
        few = f"{len(given.terms)} terms may be too few for this sequence"
        return replace(result, doubts=(*result.doubts, few))
    return result


def _with_remarks(
    result: Asymptotics,
    verdict: Verdict,
    given: Support,
    digits: int,
    predict: int,
    bias: Bias | None,
) -> Asymptotics:
    remarks = list(result.remarks)
    if bias is not None and not verdict.panel.spare:
        remarks.append(f"biased: the errors assume a singularity at exactly {bias}")
    is_short = result.reliable and digits_reached(verdict) < digits
    if (
        is_short
        and not verdict.panel.spare
        and verdict.panel.used < min(len(given.terms), most_terms(MOST_DIGITS))
    ):
        remarks.append(
            f"the approximants converge slowly and were stopped at {verdict.panel.used} terms; "
            "asking for more digits lets them use more"
        )
    if len(result.predicted) < predict:
        remarks.append(f"only {len(result.predicted)} further terms could be predicted")
    return replace(result, remarks=tuple(remarks))


def _too_few(given: Support) -> str:
    count = len(given.terms)
    return f"too few terms: {count} can be used, and at least {FEWEST_TO_TRUST} are needed"


def _within(value: int, least: int, most: int, role: str) -> int:
    if not hasattr(value, "__index__") or not least <= operator.index(value) <= most:
        raise InputError(f"{role} must be an integer from {least} to {most}, not {value!r:.40}")
    return operator.index(value)
