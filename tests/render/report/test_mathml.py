import re
from xml.etree import ElementTree

import pytest

from cmachine._render.report.mathml import formula, message, prose


def pieces(markup):
    return ["".join(ElementTree.fromstring(p).itertext()) for p in markup.split("<wbr>")]


def test_formulas_may_break_before_signs_but_not_unary_ones():
    minus = "\N{MINUS SIGN}"
    expected = ["F", f"={minus}x2", "+1" + f"1{minus}x", f"{minus}3"]
    assert pieces(formula("F = -x**2 + 1/(1 - x) - 3")) == expected


@pytest.mark.parametrize("render", [prose, message])
def test_text_stays_text(render):
    assert "<script" not in render("<script>alert(1)</script> & `a < b`")
    assert not re.search(r"&(?!#|lt;|gt;|amp;)", render("a & b `a < b`"))
