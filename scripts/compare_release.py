"""Runs seeded scenarios through this checkout and a released commit, and lists where their JSON differs.

python scripts/compare_release.py COMMIT

A key that the release lacks is no difference. It exits 1 if anything else differs.
"""

import json
import os
import random
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
SEED = 2026
SCENARIOS_A_STOCK = 100
SIMULATIONS = 20
LIGHT_SETTINGS = {"summary": "percentile", "colour_by": "reference", "lower_percentile": 25, "baseline": "all"}
ASSUMPTIONS = {"loss": 0.33, "survey_bias": 0.1, "max_change": 0.2, "recruitment_scenario": "repeated", "years": 20}

Call = tuple[str, dict[str, Any]]  # a public function's name, and its arguments

_ANSWER = """
import json, sys, pafdash

def answer(name, arguments):
    try:
        return getattr(pafdash, name)(**arguments)
    except pafdash.InputError as error:
        return {"error": str(error)}

json.dump([answer(*call) for call in json.load(sys.stdin)], sys.stdout)
"""


def answers(checkout: Path, calls: list[Call]) -> list[Any]:
    with tempfile.TemporaryDirectory() as no_data:
        environment = os.environ | {"PYTHONPATH": str(checkout), "PAFDASH_DATA_DIR": no_data}
        command = [sys.executable, "-c", _ANSWER]
        printed = subprocess.check_output(command, input=json.dumps(calls).encode(), cwd=checkout, env=environment)
    return list(json.loads(printed))


def some(options: dict[str, Any], chance: random.Random) -> dict[str, Any]:
    names = chance.sample(sorted(options), chance.randint(0, min(4, len(options))))
    return {name: options[name] for name in names}


def moved_value(entry: dict[str, Any], usual: Any, chance: random.Random) -> Any:
    if "choices" in entry:
        return chance.choice(entry["choices"])
    if usual is None:
        usual = 0.2 if entry["maximum"] <= 4 else 5000
    return min(max(usual * chance.uniform(0.2, 1.6), entry["minimum"]), entry["maximum"])


def scenarios(release: Path) -> Iterator[Call]:
    chance = random.Random(SEED)
    (listing,) = answers(release, [("list_stocks", {})])
    for stock in listing["stocks"]:
        (advice,) = answers(release, [("advise", {"stock": stock["id"]})])
        usual = {name: value for name, value in advice["inputs"].items() if name in stock["inputs"]}
        rules = [rule for rule in stock["rules"] if rule != "custom"]
        for count in range(SCENARIOS_A_STOCK):
            inputs = {name: moved_value(stock["inputs"][name], usual[name], chance) for name in some(usual, chance)}
            scenario = {
                "stock": stock["id"],
                "unit": chance.choice(stock["units"] or [None]),
                "year": chance.choice(stock["years"]),
                "lang": chance.choice(["en", "fr"]),
            }
            if "demo" in stock["parameters"] and count % 2:
                inputs["demo"] = "yes"
            if count % 4:
                yield "advise", scenario | {"rule": chance.choice(rules), "inputs": inputs}
            else:
                settings = {name: value for name, value in LIGHT_SETTINGS.items() if name in stock["parameters"]}
                yield "lights", scenario | {"inputs": inputs | some(settings, chance)}
    for seed in range(SIMULATIONS):
        yield "compliance", {"stock": "sgsl-crab", "seed": seed, "inputs": some(ASSUMPTIONS, chance) | {"draws": 500}}


def differences(then: Any, now: Any, path: str = "") -> Iterator[str]:
    if isinstance(then, dict) and isinstance(now, dict):
        for key in then:
            yield from differences(then[key], now.get(key, "(absent)"), f"{path}.{key}")
    elif path == ".error" and str(now).startswith(then.removesuffix(".")):
        return  # a list of choices may grow
    elif then != now:
        yield f"{path}: {then} → {now}"


@contextmanager
def checked_out(commit: str) -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["git", "clone", "--quiet", "--no-checkout", ROOT, folder], check=True)
        subprocess.run(["git", "checkout", "--quiet", commit], cwd=folder, check=True)
        yield Path(folder)


def main(commit: str) -> int:
    with checked_out(commit) as release:
        calls = list(scenarios(release))
        released = answers(release, calls)
    current = answers(ROOT, calls)
    differing = 0
    for call, then, now in zip(calls, released, current, strict=True):
        if found := list(differences(then, now)):
            differing += 1
            print(call, *found, sep="\n  ")
    refused = sum("error" in answer for answer in released)
    print(f"{len(calls)} scenarios, {refused} of them refused by {commit}; {differing} differ.")
    return bool(differing)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
