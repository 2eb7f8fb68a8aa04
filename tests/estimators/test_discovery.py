"""An estimator is one file, and all code is in the cache key. Changes are tried on a copy of the package."""

import os
import pkgutil
import re
import shutil
import subprocess
import sys
from importlib import import_module

import pytest

import pafdash
from pafdash.assessment import request
from pafdash.assessment.chain import Chain
from pafdash.assessment.offered import ESTIMATORS
from pafdash.estimators import CHAIN_NAMES, NAMES
from pafdash.estimators.contract import Estimator
from tests.support import ROOT

RELEASED = """swept-area trawl-comparison shrimp-cpue fishing-area modal-analysis evenness schaefer depletion
spatial-depletion egg-clutch crab-cpue crab-biomass crab-saturation crab-cpue-forecast crab-discards
crab-discard-forecast recruits-per-prerecruit crab-references exploitation-breaks nao-regressions trap-selectivity
length-weight fecundity maturity yield-per-recruit adjusted-landings change-in-ratio proportion-ovigerous
ovigerous-size recruit-biomass lobster-cpue health-score trap-comparison crab-chain lobster-chain"""

# Run by pytest in the copy, once it has the guide's file.
FOUND_EVERYWHERE = """
from pafdash.advice.catalogue import load_catalogue
from pafdash.assessment.offered import offered_by
from tests.web.reading import text_of
from tests.web.working import fitted


def test_added_to_the_commands(run):
    assert "mean-rate  Mean catch rate" in run("estimators")[1]
    status, printed, _ = run("estimate mean-rate --set shortest_hours=4")
    assert (status, "Trips caught" in printed, "Simulated" in printed) == (0, True, True)


def test_added_to_the_workbench(browser):
    assert all("mean-rate" in offered_by(stock) for stock in load_catalogue().stocks.values())
    client = browser()
    assert "Trips caught" in text_of(client, fitted(client, "estimator=mean-rate"))
"""


@pytest.fixture
def package(tmp_path):
    return shutil.copytree(ROOT / "pafdash", tmp_path / "pafdash")


def test_the_guides_file_is_found_by_the_command_the_workbench_and_the_contract_test(package, tmp_path):
    guide = (ROOT / "docs" / "development.md").read_text(encoding="utf-8")
    source = re.search(r"## Adding an estimator.*?```python\n(.*?)```", guide, re.DOTALL)[1]
    (package / "estimators" / "mean_rate.py").write_text(source, encoding="utf-8")
    for folder in ("tests", "data", "assets"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    for file in ("pyproject.toml", "run.py"):
        shutil.copy(ROOT / file, tmp_path)
    (tmp_path / "tests" / "web" / "test_new.py").write_text(FOUND_EVERYWHERE, encoding="utf-8")

    files = ["tests/web/test_new.py", "tests/estimators/test_contract.py"]
    command = [sys.executable, "-m", "pytest", "-v", *files, "-k", "added_to or mean-rate"]
    settings = os.environ | {"PYTHONPATH": str(tmp_path), "PYTHONUTF8": "1"}
    ran = subprocess.run(command, cwd=tmp_path, env=settings, capture_output=True, encoding="utf-8")
    assert ran.returncode == 0, ran.stdout
    for test in ("added_to_the_commands", "added_to_the_workbench", "it_recovers_a_simulated_truth[mean-rate]"):
        assert f"test_{test} PASSED" in ran.stdout


def test_reading_the_source_finds_all_that_importing_it_does():
    imported = {Estimator: set(), Chain: set()}
    for folder in ("estimators", "assessment"):
        for module in pkgutil.walk_packages([f"{pafdash.__path__[0]}/{folder}"], f"pafdash.{folder}."):
            for value in vars(import_module(module.name)).values():
                if type(value) in imported:
                    imported[type(value)].add(value.name)
    assert imported == {Estimator: set(NAMES), Chain: set(CHAIN_NAMES)}


def test_the_released_estimators_keep_their_order():
    released = RELEASED.split()
    assert [name for name in ESTIMATORS if name in released] == released


def test_advice_checks_its_pack_without_loading_scipy():
    script = "import sys, pafdash; pafdash.advise('ess-shrimp'); sys.exit('scipy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], cwd=ROOT).returncode == 0


def test_the_fingerprint_follows_code_wherever_it_is_put(package, monkeypatch):
    fingerprint = request.package_fingerprint.__wrapped__
    seen = [request.package_fingerprint()]
    monkeypatch.setattr("pafdash.store.fingerprint._PACKAGE", package)
    assert seen == [fingerprint()]

    for folder in (package, *(marker.parent for marker in package.glob("*/__init__.py"))):
        with (folder / "__init__.py").open("a", encoding="utf-8") as module:
            module.write("# changed\n")
        seen.append(fingerprint())
    (package / "new" / "deeper").mkdir(parents=True)
    (package / "new" / "deeper" / "solver.py").write_text("STEP = 1\n", encoding="utf-8")
    seen.append(fingerprint())
    (package / "new" / "deeper" / "solver.py").rename(package / "new" / "solver.py")
    seen.append(fingerprint())
    assert len(set(seen)) == len(seen)


def test_a_requests_key_follows_the_fingerprint(monkeypatch):
    before = request.open_request("depletion", [], [], None).key
    monkeypatch.setattr(request, "package_fingerprint", lambda: "other code")
    assert request.open_request("depletion", [], [], None).key != before
