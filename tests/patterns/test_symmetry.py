from hypothesis import given

from cmachine._patterns.symmetry import Symmetry, least_image
from tests import plain


def test_each_symmetry_does_what_its_name_says_from_left_to_right():
    steps = {
        "identity": lambda p: p,
        "reverse": lambda p: p[::-1],
        "complement": lambda p: tuple(6 - v for v in p),
        "inverse": lambda p: tuple(p.index(v) + 1 for v in range(1, 6)),
    }
    images = set()
    for symmetry in Symmetry:
        image = (2, 3, 5, 1, 4)
        for word in str(symmetry).split("-"):
            image = steps[word](image)
        assert symmetry((2, 3, 5, 1, 4)) == image
        images.add(image)
    assert len(images) == 8


@given(plain.patterns(0, 8), plain.bases())
def test_inverses_and_the_least_image(perm, basis):
    for symmetry in Symmetry:
        assert symmetry.inverse(symmetry(perm)) == perm
        assert least_image(symmetry.of_basis(basis)) == least_image(basis)
