import pytest

from pafdash import InputError
from pafdash.estimators.depletion import DEPLETION
from pafdash.io.data_tables import read_rows


def catches(separator, *cells):
    text = "".join(f"{cell}{separator}10\n" for cell in cells)
    return read_rows(f"catch{separator}effort\n{text}".encode(), DEPLETION.tables[0])["catch"].tolist()


@pytest.mark.parametrize("separator", [";", "\t"])
def test_other_decimal_commas_settle_one_before_three_digits(separator):
    assert catches(separator, "42,816", "1,5", "0,125", "66,04") == [42.816, 1.5, 0.125, 66.04]


@pytest.mark.parametrize("others", [("1", "2", "3"), ("1,5", "2", "3"), ("1,5", "2,5", "3,5", "4.5")])
def test_without_that_evidence_it_is_refused(others):
    with pytest.raises(InputError, match=r"Line 2, column “catch”: “42,816” could mean"):
        catches(";", "42,816", *others)
