import math
import re
import tomllib

import pytest
from babel.numbers import format_decimal
from hypothesis import given
from hypothesis import strategies as st

from pafdash.locale import translator
from pafdash.messages import CHANCE, RATE, TONNES, Format, Message
from pafdash.paths import bundled
from scripts.messages import messages_in, source_messages, translations

EN, FR = translator("en"), translator("fr")
SAME_IN_FRENCH = {
    "Zone",
    "Plan",
    "Stock",
    "candidate",
    "Provenance",
    "TAC",
    "UTC",
    "Source",
    "Stocks",
    "Pages",
    "Point",
    "Tonnes",
    "Options",
    "Option",
    "Millions",
    "Longitude",
    "Latitude",
    "Formulation",
    "CV",
    "Saturation",
    "Coefficients",
    "Site",
    "mm",
    "CPUE",
    "Division",
    "Figure",
}


def test_all_text_has_its_french_with_the_same_placeholders():
    french = translations()
    assert set(french) == set(source_messages()), "Run scripts/messages.py"
    for english, translated in french.items():
        assert translated, english
        assert sorted(re.findall(r"{\w+}", translated)) == sorted(re.findall(r"{\w+}", english)), english
        words = re.findall(r"[A-Za-z]{2,}", re.sub(r"{\w+}|Version", "", english))
        assert translated != english or set(words) <= SAME_IN_FRENCH, english


@pytest.mark.parametrize("manifest", sorted(bundled("data").glob("*/stock.toml")), ids=lambda path: path.parent.name)
def test_built_in_packs_give_every_sentence_in_french(manifest):
    content = tomllib.loads(manifest.read_text(encoding="utf-8"))
    texts = [content["name"], content["description"], *content["caveats"]]
    texts += [entry[key] for entry in content["series"].values() for key in ("meaning", "note") if key in entry]
    assert all(text["en"] != text["fr"] for text in texts)


@pytest.mark.parametrize(
    ("quantity", "english", "french"),
    [
        (TONNES(14558), "14,558 t", "14 558 t"),
        (Format(3)(0.346), "0.346", "0,346"),
        (RATE(0.1475), "14.75%", "14,75 %"),
        (TONNES.with_sign()(-0.4), "0 t", "0 t"),
        (TONNES.with_sign()(-12), "−12 t", "−12 t"),
        (TONNES(math.nan), "—", "—"),
        (CHANCE(0.9991), ">99%", ">99 %"),
        (TONNES.beside(14558)(14557.96), "14,557.96 t", "14 557,96 t"),
        (TONNES.beside(5459)(5459.3), "5,459.3 t", "5 459,3 t"),
        (TONNES.beside(5459)(5459), "5,459 t", "5 459 t"),
    ],
)
def test_numbers_by_language(quantity, english, french):
    assert (EN(quantity), FR(quantity)) == (english.replace(" ", "\u00a0"), french.replace(" ", "\u00a0"))


@given(st.integers(0, 10**11))
def test_numbers_match_babel(cents):
    assert FR(Format(2)(cents / 100)) == format_decimal(cents / 100, "#,##0.00", locale="fr_CA")


def test_a_users_braces_stay_text():
    assert EN(Message("Unknown input “{name}”.", name="{name.__class__}")) == "Unknown input “{name.__class__}”."


def test_text_is_found_however_its_call_is_nested():
    source = """P(_(labelled(Message("a"), rest)), f"{_('b')}", Message("c {x}", x=Message("d" " e")), other("f"))"""
    assert sorted(messages_in(source)) == ["a", "b", "c {x}", "d e"]


def test_in_french_a_zone_is_a_status_and_never_a_fishing_area():
    pairs = list(translations().items())
    for manifest in bundled("data").glob("*/stock.toml"):
        pairs += texts_in(tomllib.loads(manifest.read_text(encoding="utf-8")))
    zoned = [(english, french) for english, french in pairs if re.search(r"\bzones?\b", french, re.IGNORECASE)]
    assert [french for english, french in zoned if not re.search("(?i)zone|critical|cautious|healthy", english)] == []
    assert len(zoned) > 50


def texts_in(content):
    if isinstance(content, dict) and content.keys() == {"en", "fr"}:
        return [(content["en"], content["fr"])]
    parts = content.values() if isinstance(content, dict) else content if isinstance(content, list) else []
    return [pair for part in parts for pair in texts_in(part)]
