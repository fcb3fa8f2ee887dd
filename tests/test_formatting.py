"""Amounts are shown and typed as people write them."""

import numpy as np
import pytest

from riskcore.formatting import amount_text, money, number, parse_amount

TYPED = {
    1.2e6: ["1,200,000", "1.2M", "1.2 m", "1200k", "1 200 000", "1.200.000", "1'200'000", "1,2M"],
    3e9: ["3bn", "3 billion", "€3bn", "EUR 3B", "3bn usd", "3e9", "3,000M"],
    -2500.5: ["-2,500.5", "−2500.5", "-$2,500.50", "$-2.5005k", "-2.500,5"],
    0.5: ["0.5", ".5", "0,5", "0,500", "5e-1"],
    1.2: ["1.200"],
    1234567: ["12,34,567"],
}


@pytest.mark.parametrize("value", TYPED)
def test_amounts_are_read_as_people_write_them(value):
    assert {parse_amount(text) for text in TYPED[value]} == {value}


@pytest.mark.parametrize("text", ["", "M", "abc", "1.2.3", "1,2,3", "--1", "1x", "nan", "inf", "."])
def test_text_that_is_no_amount_is_refused(text):
    with pytest.raises(ValueError, match=r"number|float"):
        parse_amount(text)


def test_what_a_box_shows_reads_back():
    for value in [*(-1.0) ** np.arange(400) * np.geomspace(1e-9, 1e18, 400), 999_999.7, 0.0]:
        assert parse_amount(amount_text(value)) == pytest.approx(value, rel=6e-6)
    assert [*map(amount_text, (0.25, 12500, 1.2e6, 5e8))] == ["0.25", "12,500", "1.2M", "500M"]


def test_rounding_never_gives_an_exponent_beside_a_unit():
    shown = number(150e6, 2), number(999.99e6), number(2.5e12), money(-1.2e6, "EUR")
    assert shown == ("150M", "1bn", "2.5tn", "EUR\N{NO-BREAK SPACE}−1.2M")
