"""The one reader: files as people save them give the clean file's figures, or a message that names the cause."""

import io
import json
import math
import random
import zipfile
from datetime import date

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pafdash import InputError
from pafdash.editing.reports import read_report
from pafdash.locale import translator
from pafdash.paths import bundled
from pafdash.tables import files, table
from pafdash.tables.problems import Options, Question
from pafdash.tables.spreadsheets import as_csv, as_xlsx
from pafdash.tables.table import read_table
from pafdash.tables.yearly import by_year
from tests.support import CRAB, SHRIMP, reference_file, rows_of

SAMPLES = sorted(path for stock in (SHRIMP, CRAB) for path in (bundled("data") / stock).glob("*.csv"))


def report(content, **options):
    content = content.encode() if isinstance(content, str) else content
    return read_report(read_table(content, Options(**options)), translator("en"))


def values(content, **options):
    return [list(row.values()) for row in report(content, **options)["rows"]]


def series_of(text):
    found = read_table(text.encode())
    yearly = by_year(found)
    found.faults.raise_any()
    return {
        each.name: (each.measure, {year: point.value for (_area, year), point in each.points.items()})
        for each in yearly.series
    }


def workbook(*sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for place, rows in enumerate(sheets):
        sheet = book.create_sheet(f"Feuille {place + 1}")
        for row in rows:
            sheet.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()


def _typed(cell):
    try:
        return float(cell)
    except ValueError:
        return cell or None


def _text(rows, separator=",", end="\n", number=repr, missing=""):
    def written(cell):
        text = missing if cell is None else number(cell).removesuffix(".0") if isinstance(cell, float) else cell
        return f'"{text}"' if separator in text else text

    return "".join(separator.join(map(written, row)) + end for row in rows)


def _french(value):
    return f"{value:,}".removesuffix(".0").replace(",", "\u202f" if abs(value) >= 10_000 else "").replace(".", ",")


def _grouped(value):
    return f"{value:,}" if abs(value) >= 10_000 else repr(value)


FORMS = {
    "Windows": lambda rows: _text(rows, end="\r\n").encode("utf-8-sig"),
    "old Mac": lambda rows: _text(rows, end="\r").encode("mac-roman", "replace"),
    "Unicode text": lambda rows: _text(rows, "\t", "\r\n").encode("utf-16"),
    "French Excel": lambda rows: _text(rows, ";", "\r\n", _french).encode(),
    "grouped": lambda rows: _text(rows, number=_grouped).encode(),
    "titles and notes": lambda rows: f"Table 2. Results\nDraft\n\n{_text(rows)}\nSource: the survey\n".encode(),
    "blank rows and columns": lambda rows: _text([[None, *row, None] for row in rows], end="\n\n").encode(),
    "NA": lambda rows: _text(rows, missing="NA").encode(),
    "n.d.": lambda rows: _text(rows, ";", missing="n.d.").encode(),
    "capitals": lambda rows: _text([[name.upper() for name in rows[0]], *rows[1:]]).encode(),
    "workbook": lambda rows: workbook([["Résultats"], [], *rows], [["Read me first."]]),
}


@pytest.mark.parametrize("form", FORMS)
def test_our_own_tables_read_the_same_however_they_are_saved(form):
    asked = 0
    for path in SAMPLES:
        clean = rows_of(path)[:400]
        rows = [[_typed(cell) for cell in row.values()] for row in clean]
        content = FORMS[form]([list(clean[0]), *rows])
        try:
            read = values(content)
        except Question:
            read, asked = values(content, decimal="comma" if form == "French Excel" else "point"), asked + 1
        assert read == rows, path.name
    assert asked < len(SAMPLES) / 2


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Année;Biomasse (kt)\n2020;1,5\n2021;12,25\n", {"Biomasse (kt)": ("t", {2020: 1500, 2021: 12250})}),
        ("year,catch\n,(lb)\n2020,1000\n", {"catch": ("t", {2020: 0.45359237})}),
        ("year\trate\n2020\t12%\n2021\t7.5 %\n", {"rate": ("fraction", {2020: 0.12, 2021: 0.075})}),
        ("year,rate (%)\n2020,12%\n2021,7.5\n", {"rate (%)": ("%", {2020: 12, 2021: 7.5})}),
        ("Series,2019,2020,2021\nSSB (t),5,,7\n", {"SSB (t)": ("t", {2019: 5, 2021: 7})}),
        (
            "year,series,value,unit\n2020,ssb,2,kt\n2020,catch,30,t\n",
            {"ssb": ("t", {2020: 2000}), "catch": ("t", {2020: 30})},
        ),
        ("date,ssb\n31 déc. 2020,5\n2021-06-01,6\n", {"ssb": ("", {2020: 5, 2021: 6})}),
        ("year,ssb\n2020,5\n2021,6\nTotal,11\n", {"ssb": ("", {2020: 5, 2021: 6})}),
        ("year;ssb\n2020;1.450.000\n2021;1.450\n", {"ssb": ("", {2020: 1_450_000, 2021: 1450})}),
    ],
)
def test_layouts_units_and_signs(text, expected):
    assert series_of(text) == expected


@pytest.mark.parametrize("text", ["2020-04-03", "3 April 2020", "Apr 3, 2020", "3 avr. 2020", "2020/4/3", "20200403"])
def test_the_usual_dates(text):
    assert values(f'date;n\n"{text}";1\n') == [["2020-04-03", 1]]


@pytest.mark.parametrize(
    ("content", "problem", "answers"),
    [
        ('year,ssb\n2020,"1,450"\n', "Line 2, column “ssb”: “1,450”", {"point": 1450, "comma": 1.45}),
        ("n,date\n1,03/04/2020\n", "“03/04/2020”", {"day-first": "2020-04-03", "month-first": "2020-03-04"}),
        (workbook([["year", "a"], [2020, 1]], [["year", "a"], [2020, 2]]), "sheet", {"Feuille 1": 1, "Feuille 2": 2}),
    ],
    ids=["decimal", "dates", "sheet"],
)
def test_two_readings_are_asked_about_and_each_answer_is_followed(content, problem, answers):
    with pytest.raises(Question, match=problem) as asked:
        values(content)
    for choice, expected in answers.items():
        assert f"{asked.value.option}={choice}" in str(asked.value)
        assert values(content, **{asked.value.option: choice})[0][1] == expected


def test_the_rest_of_the_file_settles_a_reading_and_a_note_says_so():
    found = report("date;ssb\n03/04/2020;1,450\n25/04/2021;2,5\n")
    assert found["rows"][0] == {"date": "2020-04-03", "ssb": 1.45}
    assert {"Dates give the day first."} < set(found["notes"]) and any("comma" in note for note in found["notes"])


def test_all_faults_come_together_by_line_and_column():
    with pytest.raises(InputError) as refused:
        values("year,ssb,catch\n2019,1,2\n2020,lots,2\n2021,1,2,3\n2022,1,?\n2023,1,2\n")
    assert str(refused.value).splitlines() == [
        "Line 3, column “ssb”: “lots” is not a number.",
        "Line 4 does not have one cell for each column of the header.",
        "Line 5, column “catch”: “?” is not a number.",
    ]


def test_a_workbook_gives_its_dates_and_percentages_and_never_an_unsaved_formula():
    book = openpyxl.Workbook()
    book.active.append(["date", "rate"])
    book.active.append([date(2020, 4, 3), 0.346])
    book.active["B2"].number_format = "0%"
    book.save(content := io.BytesIO())
    assert values(content.getvalue()) == [["2020-04-03", 0.346]]
    with pytest.raises(InputError, match="no saved result"):
        values(workbook([["year", "ssb"], [2020, "=1+1"]]))


def test_input_past_a_limit_is_refused(tmp_path, run):
    with (big := tmp_path / "big.csv").open("wb") as file:
        file.truncate(files.FILE_MEGABYTES * 10**6 + 1)
    assert "larger than the limit" in run("read", big)[2]
    for text in (",".join(f"c{n}" for n in range(501)) + "\n" + "1," * 500 + "1", "a\n" + "1\n" * 5_000_001):
        with pytest.raises(InputError, match="past the limit"):
            values(text)
    with zipfile.ZipFile(bomb := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(101 * 10**6))
    with pytest.raises(InputError, match="Unpacked"):
        values(bomb.getvalue())


NUMBERS = st.floats(-1e12, 1e12, allow_subnormal=False) | st.integers(-(10**6), 10**6).map(lambda n: n / 1000)
WORDS = st.text(" =+-@'\",;\téœ<b>", max_size=6).map(lambda start: f"{start}word".strip())


@pytest.mark.parametrize("write", [lambda rows: as_csv(rows, "en"), lambda rows: as_csv(rows, "fr"), None])
@given(st.lists(st.tuples(NUMBERS, st.none() | NUMBERS, WORDS), min_size=1, max_size=8))
def test_what_is_exported_reads_back_unchanged(write, body):
    rows = [[2000 + place, *row] for place, row in enumerate(body)]
    whole = [["year", "a", "b", "remark"], *rows]
    assert values(write(whole) if write else as_xlsx(whole, "sheet"), codes="values") == rows


def test_exported_text_that_starts_like_a_formula_stays_text():
    rows = [["name"], ["=1+1"], ["@SUM(A1)"], [-2.5]]
    assert as_csv(rows, "fr").decode("utf-8-sig").split() == ["name", "'=1+1", "'@SUM(A1)", "-2,5"]
    cells = [row[0] for row in openpyxl.load_workbook(io.BytesIO(as_xlsx(rows, "sheet"))).active.iter_rows()]
    assert [(cell.value, cell.data_type) for cell in cells[1:]] == [("=1+1", "s"), ("@SUM(A1)", "s"), (-2.5, "n")]


@pytest.mark.parametrize("form", ["Windows", "Unicode text", "French Excel", "workbook"])
def test_damaged_files_never_give_a_traceback(form):
    chance, outcomes = random.Random(form), set()
    whole = FORMS[form]([["year", "ssb (t)", "date"], *([2000.0 + n, 1500.5 * n, f"2020-04-1{n}"] for n in range(8))])
    for _ in range(300):
        content = bytearray(whole[: chance.choice([len(whole), chance.randrange(len(whole))]) or 1])
        for _ in range(chance.randrange(4)):
            place = chance.randrange(len(content))
            content[place : place + chance.randrange(3)] = [chance.choice([*b'\0",;\n%e9', chance.randrange(256)])]
        try:
            outcomes.add(bool(json.dumps(report(bytes(content)), allow_nan=False)))
        except InputError:
            outcomes.add(False)
    assert outcomes == {True, False}


@pytest.mark.parametrize(
    "odd",
    ["7,a,2.5", "7,a", "7,a,2.5,1", "7,a,inf", "7,a,x", ",,", "", '7,"a,b",1', '7,a,"1,450"', "7,013,NA", "7,a,-"],
)
def test_the_quick_way_for_large_files_gives_what_the_careful_way_does(odd, monkeypatch):
    lines = [f"{2000 + n % 9},v{n % 5},{n * math.pi:.8f}" for n in range(200)]
    text = "\n".join(["year,vessel,catch", *lines, odd, *lines])

    def outcome():
        try:
            return values(text)
        except InputError as error:
            return str(error)

    careful = outcome()
    monkeypatch.setattr(table, "WORTHWHILE_BYTES", 0)
    assert outcome() == careful


@pytest.mark.reference
def test_real_assessors_files_read_as_expected():
    for expected in rows_of(reference_file("user-files/expected.csv")):
        found = report(reference_file(f"user-files/{expected['file']}").read_bytes())
        assert found["row_count"] == int(expected["row_count"])
        assert found["encoding"] == expected["encoding"].replace("latin-1", "cp1252")
        assert found["separator"] == expected["separator"]
        assert found["year_column"].lower() == expected["year_column"].lower()
        years = [row[found["year_column"]] for row in found["rows"]]
        assert (min(years), max(years)) == (int(expected["first_year"]), int(expected["last_year"]))
        name = expected["main_column"] + " | Total" * ("stock is Total" in expected["note"])
        assert found["series"][name]["values"][expected["last_year"]] == float(expected["last_year_value"])
