"""The package as users get it."""

import json
import os
import re
import shutil
import subprocess
import sys
import tomllib
from itertools import product
from urllib.request import urlopen

import pytest
from packaging.requirements import Requirement

import pafdash
from tests.support import ROOT, served

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]


def applies(requirement, machine):
    return not requirement.marker or requirement.marker.evaluate(machine)


@pytest.mark.parametrize("file", ["requirements.txt", "requirements-dev.txt"])
def test_the_pinned_requirements_meet_the_declared_ones(file):
    pins = [Requirement(line) for line in re.findall(r"(?m)^[\w-]+==.*", (ROOT / file).read_text(encoding="utf-8"))]
    for python, platform in product(["3.11", "3.14", "3.15"], ["linux", "win32"]):
        machine = {"python_version": python, "python_full_version": f"{python}.0", "sys_platform": platform}
        versions = {pin.name: next(iter(pin.specifier)).version for pin in pins if applies(pin, machine)}
        for wanted in map(Requirement, PROJECT["dependencies"]):
            assert not applies(wanted, machine) or versions[wanted.name] in wanted.specifier, (wanted, machine)


def test_the_version_is_stated_alike():
    assert pafdash.__version__ == PROJECT["version"]


@pytest.mark.install
@pytest.mark.parametrize("kind", ["wheel", "git"])
def test_an_installed_copy_serves_pages_data_and_french_from_another_folder(tmp_path, kind):
    source, target, elsewhere = tmp_path / "source", tmp_path / "site", tmp_path / "elsewhere"
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".*", "__pycache__"))
    elsewhere.mkdir()
    pip = [sys.executable, "-m", "pip", "--quiet"]
    if kind == "wheel":
        subprocess.run([*pip, "wheel", "--no-deps", "--wheel-dir", tmp_path, source], check=True)
        package = next(tmp_path.glob("*.whl"))
    else:
        for step in ("init -q", "add .", "-c user.name=test -c user.email=test@example.org commit -qm copy"):
            subprocess.run(["git", *step.split()], cwd=source, check=True)
        package = f"git+{source.as_uri()}"
    subprocess.run([*pip, "install", "--no-deps", "--target", target, package], check=True)
    shutil.rmtree(source, ignore_errors=True)

    options = {"cwd": elsewhere, "env": os.environ | {"PYTHONPATH": str(target)}}
    where = [sys.executable, "-c", "from pafdash.paths import bundled; print(bundled('data'))"]
    assert subprocess.check_output(where, text=True, **options).startswith(str(target))
    with served(**options) as url:
        page = urlopen(f"{url}/stock/ess-shrimp/sandbox?lang=fr").read().decode()
        assert "Taux de base" in page
        assert ".sandbox-cards" in page
        assert b"pafdash.graph" in urlopen(url + re.search(r'src="(/static/[^"]+)"', page)[1]).read()
        assert round(json.load(urlopen(f"{url}/api/v1/stocks/ess-shrimp/advice"))["tac_t"]) == 5722
