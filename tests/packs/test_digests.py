"""A released link carries its stock's digest, and warns of other data if that changes. These are the released ones."""

import pytest

import pafdash
from tests.support import FIXTURES


@pytest.mark.parametrize(
    ("folder", "stock", "inputs", "digest"),
    [
        (None, "ess-shrimp", {}, "dd37099b"),
        (None, "sgsl-crab", {}, "4690aab7"),
        (None, "nl-crab", {}, "a2d99a0f"),
        (None, "nl-lobster", {}, "d26e9c14"),
        (None, "nl-lobster", {"demo": "yes"}, "37d97393"),
        ("packs-v1", "two-bays", {}, "41d6af7c"),
        ("packs-v2", "two-banks", {}, "75d14fc7"),
        ("packs-v2", "two-banks", {"demo": "yes"}, "254e1ae3"),
        ("changes-v1", "sgsl-crab", {}, "e1ea948a"),
    ],
)
def test_a_released_digest_stays(folder, stock, inputs, digest):
    assert pafdash.advise(stock, inputs=inputs, data_dir=folder and FIXTURES / folder)["digest"] == digest
