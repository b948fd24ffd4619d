"""What the terms show by themselves: a periodic support, and growth of another kind."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from cmachine.series._series import Series

FASTER = "the terms grow faster than any exponential, as n! does"
STRETCHED = "the terms seem to carry a stretched exponential, exp(c n^s) with 0 < s < 1"


@dataclass(frozen=True)
class Support:
    """The terms a(first), a(first + period), ...; the first is not zero, those between are."""

    terms: tuple[int, ...]
    first: int
    period: int


def support(series: Series) -> Support | None:
    """The series without leading or periodic zeros; None if it ends in zeros for good."""
    present = [n for n, term in enumerate(series.terms) if term]
    if not present:
        return None
    # A few early exceptions do not change the asymptotics.
    late = [n for n in present if n >= present[0] + (len(series) - present[0]) // 4]
    period = math.gcd(*(n - late[0] for n in late)) if len(late) > 2 else 1
    silence = len(series) - 1 - present[-1]
    if silence > 2 * period and 3 * silence > len(series) - present[0]:
        return None
    first = next(n for n in present if (present[-1] - n) % period == 0)
    return Support(series.terms[first::period], series.offset + first, period)


def other_growth(terms: Sequence[int]) -> str | None:
    """Say so if the terms bend away from every C g^n n^b.

    A second difference of log |a(n)| over about n/2, 3n/4 and n removes C and g, and gives b. That
    settles for a power of n, but grows as n^s for exp(c n^s) and as n for a factorial.
    """
    last = len(terms) - 1
    early, late = _local_power(terms, last // 2), _local_power(terms, last)
    if abs(late - early) < 0.15 or early * late <= 0:
        return None
    rate = math.log2(late / early)
    if late < 0 and rate > 0.75 and abs(late) > last / 8:
        return FASTER
    return STRETCHED if rate > (0.15 if last > 60 else 0.4) else None


def _local_power(terms: Sequence[int], n: int) -> float:
    step = 2 * (n // 8)
    window = [n - 2 * step, n - step, n]
    if not step or not all(terms[k] for k in window):
        return 0.0

    def bend(values: Sequence[int]) -> float:
        low, middle, high = (math.log(abs(value)) for value in values)
        return low - 2 * middle + high

    return bend([terms[k] for k in window]) / bend([k + 1 for k in window])
