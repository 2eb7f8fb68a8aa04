"""Text comes out as it was typed, whichever way it was saved."""

import pytest

from pafdash import InputError
from pafdash.tables.files import as_utf8

FRENCH = "Année;Zone de pêche;Débarquements (t)\n2020;Gaspé;14\u00a0558,5\n2021;Îles-de-la-Madeleine;1\u00a0200\n"
RELEASED_NAMES = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "mac-roman"]


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", RELEASED_NAMES)
def test_each_encoding_is_read_and_keeps_its_released_name(encoding, line_end):
    assert as_utf8(FRENCH.replace("\n", line_end).encode(encoding)) == (FRENCH.encode(), encoding)


def test_plain_text_is_called_ascii():
    assert as_utf8(b"year,catch\n2020,5\n") == (b"year,catch\n2020,5\n", "ascii")


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_one_accent_deep_in_a_long_file_is_kept(encoding):
    text = "year,vessel\n" + "2020,Marie\n" * 2300 + "2020,Hébert\n" + "2021,Marie\n" * 2700
    assert as_utf8(text.encode(encoding)) == (text.encode(), encoding)


@pytest.mark.parametrize("content", [b"year,catch\n2020,\x005\n2021,6\n", bytes(range(256)) * 8])
def test_what_is_not_text_is_refused(content):
    with pytest.raises(InputError, match="not plain text"):
        as_utf8(content)
