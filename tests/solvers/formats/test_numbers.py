from decimal import Decimal

import pytest

from solvers.formats.numbers import parse_decimal, parse_typed
from solvers.formats.settings import as_reliability


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("99.9%", 0.999),
        ("99,9 %", 0.999),
        ("1e-6", 1e-6),
        ("1,234E-06", 1.234e-6),
        ("1.2×10⁻⁶", 1.2e-6),
        ("0,95", 0.95),
        ("0,950", 0.95),
        ("  12\u00a0", 12),
        ("1.234", 1.234),
        ("1 100 000", 1_100_000),
        ("1,100,000", 1_100_000),
        ("12,34,567", 1_234_567),
        ("2'150.50", 2150.5),
        ("$2,150.50", 2150.5),
        ("$.50", 0.5),
        ("2.150,50 €", 2150.5),
        ("940,-", 940),
        ("１２．５", 12.5),
        ("−3", -3),
    ],
)
def test_a_typed_number_is_read(text, value):
    assert parse_typed(text) == value


@pytest.mark.parametrize(
    "text", ["", "nan", "inf", "1e999", "1e-999", "1,2,3", "1 2", "12 kg", "1.5.", "--1", "9" * 500]
)
def test_other_text_is_refused(text):
    with pytest.raises(ValueError, match=r"number|to hold"):
        parse_typed(text)


def test_an_ambiguous_number_is_refused_with_both_readings():
    with pytest.raises(ValueError, match=r"may mean 1234 or 1\.234"):
        parse_typed("1,234")


def test_a_reliability_keeps_more_nines_than_a_float_holds():
    assert as_reliability(parse_decimal("99.9999999999999999%")) == {"failure_probability": 1e-18}
    assert as_reliability(Decimal("0.999")) == {"reliability": 0.999}
