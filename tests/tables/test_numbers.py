import pytest
from hypothesis import given
from hypothesis import strategies as st

from pafdash.messages import InputError
from pafdash.rules.inputs import read_bounded
from pafdash.tables.numbers import plain_number, readings


def read_number(text):
    return read_bounded("value", text, -1e12, 1e12)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        *[(text, 0.346) for text in ("0.346", "0,346", ",346", " .346 ", "3.46e-1")],
        *[(text, 14558) for text in ("14558", "14 558", "14\u00a0558", "14\u202f558", "14,558.0", "14 558,0")],
        ("1,234,567", 1234567),
        ("12,5", 12.5),
        ("1234,567", 1234.567),
        ("−0,35", -0.35),
    ],
)
def test_both_languages_are_read(text, value):
    assert read_number(text) == value


@pytest.mark.parametrize("text", ["", "nan", "inf", "1e999", "1_000", "1 2", "12,34,56", "0x10", "١٢", "5 t", "9" * 99])
def test_anything_else_is_refused(text):
    assert readings(text) == []
    with pytest.raises(InputError, match="not a number"):
        read_number(text)


def test_a_number_with_two_readings_is_asked_about():
    with pytest.raises(InputError, match=r"could mean 14558 or 14\.558"):
        read_number("14,558")


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_a_written_number_reads_back_exactly(value):
    assert readings(plain_number(value)) == [value]
