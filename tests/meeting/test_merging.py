"""Two windows type in one box, and nobody's words are dropped."""

import random

import pytest

from pafdash.meeting.merging import merged
from tests.web.meeting import post, record_of


@pytest.mark.parametrize(
    ("base", "own", "saved", "expected"),
    [
        ("", "B", "A", "A\nB"),
        ("x", "x\nB", "x\nA", "x\nA\nB"),
        ("x", "x and B", "x and A", "x and A\nx and B"),
        ("x\ny", "x!\ny", "x\ny!", "x!\ny!"),
        ("x\ny", "y", "x\ny\nA", "y\nA"),
        ("x", "", "x and A", "x and A"),
        ("x", "x and B", "", "x and B"),
    ],
)
def test_both_windows_changes_are_made(base, own, saved, expected):
    assert merged(base, own, saved) == expected


def test_a_line_is_there_once_unless_a_window_removed_it_and_keeps_its_order():
    chance = random.Random(1)

    def edited(lines, window):
        kept = [line for line in lines if chance.random() < 0.7]
        for number in range(chance.randrange(3)):
            kept.insert(chance.randint(0, len(kept)), f"{window} {number}")
        return kept

    for _ in range(500):
        base = [f"old {number}" for number in range(chance.randrange(5))]
        own = edited(base, "own")
        saved = edited(base, "saved")
        found = merged(*("\n".join(lines) for lines in (base, own, saved))).splitlines()
        untouched = set(own) & set(saved)
        assert sorted(found) == sorted(untouched | ({*own, *saved} - set(base)))
        for lines in (own, saved):
            assert [line for line in found if line in lines] == [line for line in lines if line in found]


def typing(chair, window, text):
    """As a window saves, which began with an empty box and has not seen the other's words."""
    return post(chair, "decide", dissent=text, **{"base.dissent": "", "typing.dissent": window * 12}).json


def test_two_windows_go_on_typing_and_a_save_that_is_sent_again_adds_nothing(chair):
    assert typing(chair, "a", "Inshore wants")["said"] == "Saved."
    assert "another window" in typing(chair, "b", "Buyers want")["said"]
    for window, text in (("a", "Inshore wants more."), ("b", "Buyers want less."), ("b", "Buyers want less.")):
        typing(chair, window, text)
    assert sorted(record_of(chair)["decisions"][0]["dissent"].splitlines()) == [
        "Buyers want less.",
        "Inshore wants more.",
    ]


def naming(chair, window, text):
    return post(chair, "title", title=text, **{"base.title": "", "typing.title": window * 12}).json


def test_two_windows_keep_each_others_name_for_the_meeting(chair):
    assert naming(chair, "a", "Crab")["said"] == "Saved."
    assert "another window" in naming(chair, "b", "Spring")["said"]
    for window, text in (("a", "Crab committee"), ("b", "Spring 2026"), ("b", "Spring 2026")):
        naming(chair, window, text)
    assert record_of(chair)["title"] == "Crab committee / Spring 2026"
    assert "“Crab committee / Spring 2026”" in naming(chair, "c", "c" * 60)["error"]
    assert "another window" in naming(chair, "c", "")["said"]
    assert record_of(chair)["title"] == "Crab committee / Spring 2026"


def test_words_that_no_longer_fit_are_refused_and_not_cut(chair):
    typing(chair, "a", "a" * 3000)
    assert "With what another window has added" in typing(chair, "b", "b" * 3000)["error"]
    assert record_of(chair)["decisions"][0]["dissent"] == "a" * 3000
