import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cmachine._counting.graph.products import Products
from cmachine._counting.graph.sums import Sums
from cmachine._counting.task import Watch
from cmachine._models.explore import explore
from cmachine._runtime.budget import Budget
from tests.models.walks import graph_terms
from tests.plain import bases, basis_of, brute_force_terms, generated_by

KINDS = [(Sums, False), (Products, False), (Products, True)]


def graph_of(container, n, cuts):
    return explore(container, n, cuts=cuts, budget=Budget())


@pytest.mark.parametrize(("kind", "cuts"), KINDS)
@given(container=bases(1, 4, 3), n=st.integers(0, 6), spare=st.integers(0, 1))
def test_plain_terms_are_those_of_brute_force(kind, cuts, container, n, spare):
    job = kind.of(graph_of(container, n + spare, cuts), n)
    expected = brute_force_terms(generated_by(container), n)
    assert list(job.plainly(None, Budget())) == expected
    assert list(job.plainly(7, Budget())) == [term % 7 for term in expected]
    assert job.run([2**job.bits - 1], Watch()) == [expected]


@pytest.mark.parametrize(
    ("kind", "cuts", "container", "n"),
    [
        (Sums, False, "123,231,312", 45),
        (Sums, False, "", 40),
        (Sums, False, "12,321", 90),
        (Products, True, "213", 32),
        (Products, True, "123,231", 22),
        (Products, True, "123,132,213", 70),
    ],
)
def test_kernels_agree_with_the_written_out_recurrences(kind, cuts, container, n):
    graph = graph_of(basis_of(container), n, cuts)
    job = pickle.loads(pickle.dumps(kind.of(graph, n)))
    expected = graph_terms(graph, n)
    assert list(job.plainly(None, Budget())) == expected
    top = 2**job.bits
    moduli = [top - 1, 2, top // 2, 3, top - 25, 10**9, top // 2 + 1, 255, 7]
    for start in range(0, len(moduli), job.lanes):
        some, watch = moduli[start : start + job.lanes], Watch()
        assert job.run(some, watch) == [[term % m for term in expected] for m in some]
        assert watch.done == pytest.approx(1, abs=0.2)


@pytest.mark.parametrize(("kind", "cuts"), KINDS)
def test_a_stopped_kernel_returns_only_finished_terms(kind, cuts):
    job = kind.of(graph_of(basis_of("12"), 9, cuts), 9)
    (row,) = job.run([101], Watch(stopped=True))
    assert row in ([], [1])
