from hypothesis import given
from hypothesis import strategies as st

from cmachine._counting.exchange import equinumerous
from cmachine._patterns.symmetry import Symmetry, least_image
from tests.plain import antichain, basis_of, brute_force_terms, patterns


@given(st.lists(patterns(1, 3), min_size=1, max_size=3), st.sampled_from(list(Symmetry)))
def test_exchanged_classes_have_the_same_counts(heads, symmetry):
    basis = symmetry.of_basis(antichain((*(v + 2 for v in head), 1, 2) for head in heads))
    others = equinumerous(basis)
    assert others
    for other in others:
        assert brute_force_terms(other, 6) == brute_force_terms(basis, 6)


def test_exchanges_are_chained():
    expected = {least_image(basis_of(text)) for text in ("1234", "1243", "1432")}
    assert set(equinumerous(basis_of("2143"))) == expected


def test_every_pattern_must_end_in_the_block():
    assert equinumerous(basis_of("4123,4231")) == []
    assert equinumerous(basis_of("4231")) == []
    assert equinumerous(()) == []
