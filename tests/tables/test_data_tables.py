import pytest

from pafdash import InputError
from pafdash.estimators.contract import Column, TableSpec
from pafdash.estimators.depletion import DEPLETION
from pafdash.tables.data_tables import read_rows


def catches(separator, *cells):
    text = "".join(f"{cell}{separator}10\n" for cell in cells)
    return read_rows(f"catch{separator}effort\n{text}".encode(), DEPLETION.tables[0])["catch"].tolist()


@pytest.mark.parametrize("separator", [";", "\t"])
def test_other_decimal_commas_settle_one_before_three_digits(separator):
    assert catches(separator, "42,816", "1,5", "0,125", "66,04") == [42.816, 1.5, 0.125, 66.04]


@pytest.mark.parametrize("others", [("1", "2", "3"), ("1,5", "2,5", "3,5", "4.5")])
def test_without_that_evidence_it_is_refused(others):
    with pytest.raises(InputError, match=r"Line 2, column “catch”: “42,816” could mean"):
        catches(";", "42,816", *others)


def test_a_long_file_keeps_its_lines_and_is_read_as_a_whole():
    """It spans many batches. Only its last cell shows that points are decimal, and a quoted note spans two lines."""
    spec = TableSpec("long", "", (Column("catch", ""), Column("area", "", "text")), ordered=True)
    lines = ["catch;area;note", *(f'{row % 9 + 1}.250; a{row % 7} ;"two\nlines"' for row in range(12_000))]
    rows = read_rows("\n".join([*lines, ";;", "0.5;13.0;"]).encode(), spec)
    assert rows["catch"].tolist() == [*(row % 9 + 1.25 for row in range(12_000)), 0.5]
    assert rows["area"].tolist() == [*(f"a{row % 7}" for row in range(12_000)), "13"]
    assert rows.lines.tolist() == [*range(3, 24_002, 2), 24_003]
    for ending, problem in [
        ([], "Line 3, column “catch”: “1.250” could mean"),
        (["0.5;a;", "x;a;", "b;a;", "x;a;"], "Line 24003, column “catch”: “x” is not a number"),
        (["x;a;", "1;a;;b"], "Line 24003 does not have one cell"),
    ]:
        with pytest.raises(InputError, match=problem):
            read_rows("\n".join([*lines, *ending]).encode(), spec)
