import os
import shutil

import pytest

from pafdash.advice.catalogue import load_catalogue
from pafdash.cli import main
from run import BROWSERS
from tests.exports.reading import OWN_NAME

OWN_RULE = """
[parameters]
top = 0.2

[steps]
rate = "top * min(1, (biomass / usr) ^ 1.5)"
tac = "rate * biomass"
"""


@pytest.fixture(scope="session")
def own_folder(tmp_path_factory):
    """With a user's own stock, `bay`, whose rule is in formulas."""
    folder = tmp_path_factory.mktemp("own")
    years = ["2019,900,100", "2020,800,110", "2021,650,120", "2022,700,90"]
    (folder / "bay.csv").write_text("\n".join(["year,biomass,tac", *years]), encoding="utf-8")
    (folder / "rule.toml").write_text(OWN_RULE, encoding="utf-8")
    files = ["--from", folder / "bay.csv", "--rule", folder / "rule.toml", "--data-dir", folder / "data"]
    settings = [
        "--set",
        "unit=t",
        "--set",
        "catch_unit=t",
        "--set",
        "lrp=400",
        "--set",
        "usr=800",
        "--set",
        f"name={OWN_NAME}",
    ]
    assert not main(["new-stock", "bay", *map(str, files), *settings])
    return folder / "data"


@pytest.fixture(scope="session")
def catalogue(own_folder):
    return load_catalogue(own_folder)


@pytest.fixture(autouse=True)
def no_browser(monkeypatch, tmp_path):
    """Figures come as tables, unless a test names a browser."""
    monkeypatch.setenv("BROWSER_PATH", str(tmp_path / "absent"))


@pytest.fixture(scope="session")
def chromium():
    """The program that the browser tests use."""
    found = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, BROWSERS)), None)
    if not found:
        pytest.skip("No browser is on the path to draw figures with.")
    return found
