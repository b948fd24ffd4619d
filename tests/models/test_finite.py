import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from cmachine._models.explore import explore
from cmachine._models.finite import _levels, _quotient, graph_of_members
from cmachine._runtime.budget import Budget
from tests.models.walks import graph_terms
from tests.plain import antichain, basis_of, brute_force_terms, generated_by, patterns


@settings(max_examples=25)
@given(st.integers(1, 4), st.integers(1, 4), st.lists(patterns(2, 5), max_size=3))
def test_the_graph_counts_the_class(up, down, others):
    container = antichain([tuple(range(1, up + 1)), tuple(range(down, 0, -1)), *others])
    graph = graph_of_members(container, 10**5, Budget())
    assert graph_terms(graph, 7) == brute_force_terms(generated_by(container), 7)


def test_it_is_as_small_as_the_graph_of_signatures():
    container = basis_of("123,2413,4321")
    graph = graph_of_members(container, 10**5, Budget())
    other = explore(container, None, cuts=False, budget=Budget())
    assert len(graph.pops) == len(other.pops)
    assert graph_terms(graph, 30) == graph_terms(other, 30)


def test_too_many_members_give_none():
    assert graph_of_members(basis_of("1234,4321"), 1000, Budget()) is None


def test_a_wrong_merging_is_caught():
    levels = _levels(basis_of("123,321"), 100, Budget())
    assert _quotient(levels, [np.zeros(len(level.gaps), int) for level in levels]) is None
