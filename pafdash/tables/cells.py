"""One cell as a number or a date. A cell with two readings gives both, and the file's other cells choose."""

import math
import re
import unicodedata
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple, TypeAlias

from pafdash.tables.headings import MASS_T, measure_of, plain
from pafdash.tables.numbers import readings


@dataclass(frozen=True)
class Percent:
    """A workbook's number that is shown as a percentage."""

    fraction: float


class Spanned(str):
    """A workbook's empty cell that is merged with the one on its left."""


Cell: TypeAlias = str | float | date | Percent

MISSING = frozenset(
    {"", "-", "--", "–", "—", ".", "..", "...", "…"}
    | {"na", "n/a", "#n/a", "n.a.", "<na>", "nan", "null", "none", "missing", "no data"}
    | {"nd", "n.d.", "n/d", "s.o.", "s/o", "manquant"}
)
_ONE_GROUP = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)
_POINT_GROUPS = re.compile(r"[+-]?[1-9]\d{0,2}(?:\.\d{3})+(?:,\d+)?", re.ASCII)
_APOSTROPHES = re.compile(r"[+-]?\d{1,3}(?:['’]\d{3})+(?:[.,]\d+)?", re.ASCII)
_SUFFIX = re.compile(r"(.*\d)\s*(%|[A-Za-z]{1,8}\.?)")
_SEASON = re.compile(r"([12][0-9]{3}) ?[-–—/_] ?([0-9]{2}|[0-9]{4})")
_NOTED = re.compile(r"(?!10[²³⁴⁶])([-−+]?[0-9][0-9\s.,]*?)\s*(?:[*†‡§¹²³⁴ᵃᵇᶜᵖ]+|\([a-z*]\)|\[\w\])")
_YEAR_NOTED = re.compile(
    r"\**([12][0-9]{3}(?: ?[-–—/] ?[0-9]{2,4})?)\s*(?:[*†‡§#¹²³⁴]+|[^\W\d_]+\.?|[(\[][^()\[\]]+[)\]])?"
)
_MONTHS = [
    "january janvier",
    "february fevrier",
    "march mars",
    "april avril",
    "may mai",
    "june juin",
    "july juillet",
    "august aout",
    "september septembre",
    "october octobre",
    "november novembre",
    "december decembre",
]
_TIME = re.compile(r"[T\s]\s*\d{1,2}:\d\d(?::\d\d(?:\.\d+)?)?\s*(?:[AP]M|Z|[+-]\d\d:?\d\d)?$", re.IGNORECASE)


class Number(NamedTuple):
    if_point: float  # its value if the file's decimal mark is a point
    if_comma: float
    shows: str = ""  # the decimal mark that this cell is evidence for
    measure: str = ""  # written in the cell

    @property
    def ambiguous(self) -> bool:
        return self.if_point != self.if_comma


def is_missing(cell: Cell) -> bool:
    """Whether the cell is blank, or one of the usual ways to write "no value"."""
    return isinstance(cell, str) and cell.strip().lower() in MISSING


def number_of(cell: Cell) -> Number | None:
    """The cell's readings as a number, with any percent sign or mass after it. None if it has none."""
    if isinstance(cell, float):
        return Number(cell, cell) if math.isfinite(cell) else None
    if isinstance(cell, Percent):
        shown = float(f"{100 * cell.fraction:.15g}")
        return Number(shown, shown, measure="%")
    if not isinstance(cell, str):
        return None
    text = cell.strip().replace("−", "-")
    if len(text) > 64:
        return None
    if match := _SUFFIX.fullmatch(text):
        measure = measure_of(match[2]) or ""
        spaced = match[2] == "%" or not text[len(match[1])].isalpha()  # 4T is a division, and 4 t a weight
        found = _bare(match[1]) if spaced and (measure == "%" or measure in MASS_T) else None
        return found and found._replace(measure=measure)
    return _bare(text)


def _bare(text: str) -> Number | None:
    if match := _ONE_GROUP.fullmatch(text):
        decimal = float(text.replace(",", "."))
        grouped = float(text.replace(match[1], ""))
        return Number(decimal, grouped) if match[1] == "." else Number(grouped, decimal)
    if _POINT_GROUPS.fullmatch(text):
        value = float(text.replace(".", "").replace(",", "."))
        return Number(value, value, "comma")
    values = readings(re.sub("['’]", "", text) if _APOSTROPHES.fullmatch(text) else text)
    if not values:
        return None
    shows = "point" if "." in text or text.count(",") > 1 else "comma" if "," in text else ""
    return Number(values[0], values[0], shows)


def season_of(text: str) -> int | None:
    """The first year of a season such as 2018-19 or 2018/2019."""
    match = _SEASON.fullmatch(text)
    return int(match[1]) if match and str(int(match[1]) + 1).endswith(match[2]) else None


def without_footnote(text: str, of_years: bool = False) -> str:
    """`2800*` is 2800. Nothing else follows a year, so `2024p` and `2024 (preliminary)` are 2024."""
    match = (_YEAR_NOTED if of_years else _NOTED).fullmatch(text)
    return match[1] if match else text


def groups_with_points(cell: Cell) -> bool:
    """As 1.450,5 and 1.450.000 must."""
    text = cell.strip() if isinstance(cell, str) else ""
    return bool(_POINT_GROUPS.fullmatch(text) and not _ONE_GROUP.fullmatch(text))


def dates_of(cell: Cell) -> dict[str, date]:
    """By the order of day and month that each reading takes. A cell that needs no order has the key ""."""
    if isinstance(cell, date):
        return {"": cell}
    if not isinstance(cell, str) or len(cell) > 48:
        return {}
    text = re.sub(r"(?<=\d)(?:st|nd|rd|th|er)\b", "", plain(_TIME.sub("", cell.strip())))
    parts = re.findall(r"[0-9]+|[a-z]+", text)
    if len(parts) != 3 or not re.fullmatch(r"[0-9a-z ,./-]+", text):
        return {}
    if words := [part for part in parts if part.isalpha()]:
        month = month_of(words[0])
        if len(words) > 1 or month is None:
            return {}
        first, last = (part for part in parts if part.isdigit())
        return _valid({"": (first, month, last) if len(first) == 4 else (last, month, first)})
    if len(set(re.findall(r"\D+", text))) != 1 or not re.search(r"[./-]", text):
        return {}
    first, second, last = parts
    if len(first) == 4:
        return _valid({"": (first, int(second), last)})
    return _valid({"day-first": (last, int(second), first), "month-first": (last, int(first), second)})


def month_of(word: str) -> int | None:
    """From 1 to 12, for a month's name in English or French, or its first three letters or more."""
    start = plain(word).rstrip(".")
    months = [n for n, names in enumerate(_MONTHS, 1) if any(name.startswith(start) for name in names.split())]
    return months[0] if len(months) == 1 and len(start) >= 3 else None


def _valid(found: dict[str, tuple[str, int, str]]) -> dict[str, date]:
    dates = {}
    for order, (year, month, day) in found.items():
        if len(year) in (2, 4) and len(day) <= 2:
            try:
                dates[order] = date(_whole_year(year), month, int(day))
            except (ValueError, OverflowError):
                continue
    return dates


def _whole_year(digits: str) -> int:
    """Two digits are the latest such year up to next year, since data are from the past."""
    latest = date.today().year + 1
    return int(digits) if len(digits) == 4 else latest - (latest - int(digits)) % 100


def text_of(cell: Cell) -> str:
    """A spreadsheet may write stratum 13 as 13.0, and an export puts an apostrophe before what looks like a formula."""
    if isinstance(cell, str):
        if cell.isascii() and cell.isalnum():  # most ids, of which a logbook has thousands
            return cell
        text = unicodedata.normalize("NFC", cell.strip())  # a Mac may store é as two characters
        text = text[1:] if re.match(r"'+\s*[=+\-@]", text) else text
        return text.removesuffix(".0") if text[:-2].isdigit() else text
    if isinstance(cell, Percent):
        return f"{100 * cell.fraction:.15g}%"
    return cell.isoformat() if isinstance(cell, date) else repr(cell).removesuffix(".0")
