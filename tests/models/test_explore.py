import pytest
from hypothesis import given
from hypothesis import strategies as st

from cmachine._models.explore import Explorer, explore
from cmachine._models.signature import empty_signature, pushes
from cmachine._models.watch import watched_by
from cmachine._runtime.budget import Budget
from cmachine._runtime.errors import LimitReached
from tests.models.walks import graph_terms
from tests.plain import bases, basis_of, brute_force_terms, generated_by


@given(bases(1, 5), st.booleans(), st.integers(0, 7))
def test_graphs_count_as_brute_force_does(container, cuts, n):
    graph = explore(container, n, cuts=cuts, budget=Budget())
    assert graph_terms(graph, n) == brute_force_terms(generated_by(container), n)
    assert list(graph.depths) == sorted(graph.depths)
    assert all(part < state for state, parts in enumerate(graph.pops) for part in parts)


@given(bases(3, 4, 6), st.booleans())
def test_merging_keeps_the_terms(container, cuts):
    explorer = Explorer(container, cuts=cuts)
    while explorer.reach and explorer.reach < 12 and explorer.deepen(Budget(), most_states=60):
        pass
    n = explorer.reach or 12
    assert graph_terms(explorer.graph(), n) == graph_terms(explorer.unmerged(), n)


def test_a_schroeder_machine_has_one_state_of_each_size():
    graph = explore(basis_of("312,213"), 20, cuts=False, budget=Budget())
    assert graph.depths == tuple(range(20))


def test_cuts_turn_the_skew_fibonacci_machine_into_a_grammar():
    graph = explore(basis_of("123,132,213"), None, cuts=True, budget=Budget())
    assert (graph.reach, len(graph.depths), graph.has_cuts) == (None, 3, True)


def test_a_graph_that_outgrows_its_limit_gives_the_terms_that_it_reached():
    graph = explore(basis_of("231"), 30, cuts=False, budget=Budget(), most_states=100)
    assert graph.reach == 6
    assert graph_terms(graph, 6) == [1, 1, 2, 6, 23, 103, 513]


def test_an_explorer_goes_on_after_a_budget_stopped_it():
    explorer = Explorer(basis_of("21"), cuts=False)
    with pytest.raises(LimitReached):
        explorer.deepen(Budget(0))
    while explorer.reach < 5:
        explorer.deepen(Budget())
    assert graph_terms(explorer.graph(), 5) == [1, 1, 2, 5, 14, 42]


def test_a_pattern_of_length_16_first_counts_at_that_length():
    container = ((2, 1), tuple(range(1, 16)))
    terms = graph_terms(explore(container, 16, cuts=False, budget=Budget()), 16)
    assert terms[15:] == [9694845, 35357670 - 1]


def test_a_budget_stops_a_single_move():
    signature = empty_signature(basis_of("135246,615243"))
    with watched_by(Budget(0)), pytest.raises(LimitReached):
        pushes(signature)
    assert len(pushes(signature)) == 1
