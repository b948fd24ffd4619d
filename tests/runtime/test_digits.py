from decimal import Decimal

import pytest

from cmachine._runtime.digits import from_decimal, to_decimal


@pytest.mark.parametrize("power", [0, 50, 2100, 2200, 5200, 30000])
def test_both_ways_at_any_size(power):
    for value in 7**power, -(7**power):
        text = f"{Decimal(value):f}"
        assert to_decimal(value) == text
        assert from_decimal(text) == value
    assert from_decimal("+00" + to_decimal(7**power)) == 7**power


@pytest.mark.parametrize("text", ["", "-", "1_000", "1 2", "\u0663", "1" * 5000 + "x"], ids=len)
def test_only_plain_integers_are_read(text):
    with pytest.raises(ValueError, match="not an integer"):
        from_decimal(text)
