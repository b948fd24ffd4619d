"""Terms from the generating function."""

from collections.abc import Callable, Iterator

from cmachine._analysis.choice.plans import Plan, bytes_of_terms
from cmachine._analysis.choice.request import Request, Source
from cmachine._counting.growth import Growth
from cmachine._runtime.budget import Budget
from cmachine._runtime.isolate import isolated

_SOURCE = Source("equations")
_PILOT = 40
_LONGEST_IN_PROCESS = 400
_RUNGS = 5  # each expansion is this many times longer than the one before
_COPIES_OF_THE_TERMS = 5


class SeriesRoute:
    """Its seconds are unknown, and count as none: whoever makes it has chosen it."""

    def __init__(self, expand: Callable[[int, Budget], list[int]], request: Request) -> None:
        self._expand, self._request = expand, request
        pilot = expand(min(request.n, _PILOT), request.budget)
        self._growth = Growth.of(pilot)
        request.attempt(_SOURCE, pilot[: request.n])

    def __call__(self, n: int) -> Iterator[Plan]:
        memory = _COPIES_OF_THE_TERMS * bytes_of_terms(n, self._growth)
        yield Plan(_SOURCE, 0, memory, lambda terms: self.fill(terms, n, self._request.budget))

    def fill(self, terms: list[int], n: int, budget: Budget) -> None:
        """An expansion is all or nothing, so shorter ones come first, for a stop to show."""
        if n > _RUNGS * _PILOT:
            self.fill(terms, n // _RUNGS, budget)
        if n <= _LONGEST_IN_PROCESS:
            terms[:] = self._expand(n, budget)
        else:
            terms[:] = isolated(self._expand, n, budget=budget)


def series_route(request: Request, budget: Budget) -> SeriesRoute | None:
    """None if the class is not solved."""
    from cmachine._analysis.solving import find_terms

    expand = find_terms(request.basis, budget)
    return SeriesRoute(expand, request) if expand else None
