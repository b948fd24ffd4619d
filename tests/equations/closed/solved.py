"""Models and closed forms that several tests share."""

from functools import cache

from cmachine._equations.closed import solve_closed
from cmachine._equations.closed.solver import derive
from cmachine._models.derive import find_model
from cmachine._models.model import EMPTY
from cmachine._runtime.budget import Budget
from tests.plain import basis_of

# Class -> container.
CONTAINERS = {"4123,4231,4312": "123,231,312", "4123,4312": "123,312", "4123,4231": "123,231"}
FRACTION, BRANCHED, STACKED = CONTAINERS.values()
THETA = "231,312,1324"
KINDS = [FRACTION, BRANCHED, STACKED, THETA]


def model_of(container):
    return find_model(basis_of(container), cuts=False, budget=Budget()).model


@cache
def closed(container):
    return solve_closed(model_of(container), Budget())


@cache
def derived(container):
    return derive(model_of(container), Budget())


def plain_terms(model, n):
    """The machine's recurrences, one state at a time."""

    @cache
    def without_pop(state, left):
        if left == 0:
            return 0
        pushes = (ways * without_pop(to, left - 1) for ways, (to,) in model.pushes_from(state))
        return with_pop(state, left - 1) + sum(pushes)

    @cache
    def with_pop(state, left):
        if left == 0:
            return 1
        if state == EMPTY:
            return without_pop(state, left)
        (after,) = model.pop_from(state) or (EMPTY,)
        return without_pop(state, left) + with_pop(after, left)

    return [with_pop(EMPTY, length) for length in range(n + 1)]
