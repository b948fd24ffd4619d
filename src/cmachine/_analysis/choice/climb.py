"""Without a model, terms come one at a time, each from whichever method gets there first."""

import time

from cmachine._analysis.choice.plans import Route, carry_out, cheapest
from cmachine._analysis.choice.race import Race
from cmachine._analysis.choice.request import Request, Source, spell_seconds
from cmachine._counting.direct.census import Census
from cmachine._counting.growth import Growth

DIRECT = Source("direct")

_LOOKAHEAD = 3
_SECONDS_TO_A_NEAR_END = 1
_SECONDS_BETWEEN_EVALUATIONS = 0.15
_SHARE_OF_EVALUATIONS = 0.2
_SHARE_OF_SECOND_THOUGHTS = 0.25
_SECONDS_WORTH_A_WARNING = 30
_SECONDS_WITHIN_REACH = 7 * 86400


def climb(race: Race | None, census: Census | None, request: Request) -> None:
    """Count to n by states, directly, or by both; the census's terms are already an attempt."""
    due, warned = time.monotonic() + _SECONDS_BETWEEN_EVALUATIONS, False
    while not request.complete:
        if census and not (race and _states_are_quicker(race, census, request)):
            seconds = census.seconds_to(request.n)
            warned = warned or _warn(census.terms, seconds, "members", request)
            census.advance(request.budget)
            continue
        assert race
        if route := race.step():
            carry_out(second_thoughts(race, route, request), request)
            return
        leader = race.favourite
        request.budget.progress("exploring the machine's states, to length", leader.reach)
        if time.monotonic() >= due:
            seconds = leader.forecast(request.n)[0]
            if request.finished <= leader.reach < request.n and seconds > _SECONDS_TO_A_NEAR_END:
                start = time.monotonic()
                if plan := cheapest([leader.route()], leader.reach, request):
                    plan.run(request.attempt(plan.source))
                pause = (time.monotonic() - start) / _SHARE_OF_EVALUATIONS
                due = time.monotonic() + max(_SECONDS_BETWEEN_EVALUATIONS, pause)
            warned = warned or _warn(leader.sizes, seconds, "states", request)


def second_thoughts(race: Race, winner: Route, request: Request, most: float = 10) -> list[Route]:
    """A graph that is dear to evaluate, as cuts can make it, buys the others more time."""
    routes, start = [winner], race.seconds
    while race.running:
        plan = cheapest(routes, request.n, request)
        allowance = min(most, _SHARE_OF_SECOND_THOUGHTS * plan.seconds if plan else 1)
        route = None
        while not route and race.seconds - start < allowance - 0.05:
            route = race.step()
        if not route:
            break
        routes.append(route)
    return routes


def _states_are_quicker(race: Race, census: Census, request: Request) -> bool:
    target = min(request.n, request.finished - 1 + _LOOKAHEAD)
    if race.favourite.forecast(target)[0] >= census.seconds_to(target):
        return False
    hopeless = census.seconds_to(request.n) > _SECONDS_WITHIN_REACH
    return hopeless or request.fits(race.favourite.forecast(request.n)[1])


def _warn(sizes: list[int], seconds: float, things: str, request: Request) -> bool:
    """Say what n will cost, once the forecast can be trusted to be long."""
    if seconds < _SECONDS_WORTH_A_WARNING * 4 ** max(0, 10 - len(sizes)) or len(sizes) < 8:
        return False
    growth = Growth.of(sizes)
    trend = "the cost grows polynomially"
    if growth.exponential:
        ratio = growth.ratio_at(len(sizes))
        trend = f"the cost grows exponentially, with about {ratio:.1f} times the {things} per term"
    request.budget.note(
        f"{trend}; n = {request.n} may take {spell_seconds(seconds)}. "
        "Ctrl-C or a time limit stops it with the finished terms"
    )
    return True
