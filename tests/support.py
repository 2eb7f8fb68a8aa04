"""What several test files, and the benchmarks, share."""

import csv
import json
import os
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing, contextmanager
from itertools import takewhile
from pathlib import Path

import pandas as pd
import pytest

from pafdash.advice.scenario import open_scenario
from pafdash.assessment.request import open_request
from pafdash.paths import bundled
from run import BROWSERS

ROOT = Path(__file__).resolve().parent.parent
FIXTURES = ROOT / "tests" / "fixtures"
SHRIMP, CRAB, NL_CRAB, NL_LOBSTER = "ess-shrimp", "sgsl-crab", "nl-crab", "nl-lobster"
SMALL = {"spatial-depletion": {"size": "quick"}}  # settings for examples that are too slow at their usual size
MORE_IS_WORSE = ["survey_cv", "predators", "count", "exploitation", "female_exploitation"]
MORE_IS_WORSE += ["bottom_temperature", "spring_sst", "cod_recruitment"]


def scenario_of(stock=SHRIMP, data_dir=None, **settings):
    return open_scenario(stock, [(name, str(value)) for name, value in settings.items()], data_dir)


def rows_of(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def shrimp_indicators():
    """Table 8 by column and year, read without the product's reader."""
    rows = rows_of(bundled("data") / SHRIMP / "indicators.csv")
    return {
        name: {
            int(row["year"]): float(row[name]) for row in rows if row[name] and (name, row[name]) != ("age4", "0.00")
        }
        for name in rows[0]
        if name != "year"
    }


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), encoding="utf-8")


_SERVE = "from pafdash.web import serving as s; s.run = s.run_waitress; from pafdash.cli import main; main()"
ON_WAITRESS = (sys.executable, "-c", _SERVE, "serve")  # a `command` for `running`


@contextmanager
def running(*arguments, command=(sys.executable, "-m", "pafdash", "serve"), port=0, **options):
    """Run the real server, on a free port by default, and give its process and what it printed."""
    line = [*command, "--port", str(port), "--no-browser", "--json", *map(str, arguments)]
    with subprocess.Popen(line, stdout=subprocess.PIPE, text=True, **options) as server:
        try:
            yield server, json.loads("".join(takewhile("}\n".__ne__, server.stdout)) + "}")
        finally:
            server.terminate()


@contextmanager
def served(*arguments, **options):
    with running(*arguments, **options) as (_server, printed):
        yield printed["url"].rstrip("/")


def launch_chromium(playwright, *flags):
    """The system's Chromium, or else the one that Playwright installed."""
    found = filter(None, map(shutil.which, BROWSERS))
    no_gpu = ["--disable-gpu", "--disable-software-rasterizer"]  # emulating one is slower than doing without
    program = os.environ.get("CHROMIUM") or next(found, None)
    return playwright.chromium.launch(executable_path=program, args=[*no_gpu, *flags])


def labels_of(figure):
    return [label["text"] for label in figure["layout"]["meta"]["labels"]]


def replay_steps(steps):
    """Do the arithmetic that the steps describe, checking each total on the way."""
    running = None
    for step in steps:
        if step["operation"] == "start":
            running = step["value"]
        elif step["operation"] == "add":
            running += step["value"]
        elif step["operation"] == "multiply":
            running *= step["value"]
        else:
            assert abs(running - step["value"]) <= 1e-6
    return running


def reference_file(name):
    """One of other people's data sets, which a user's clone does not have."""
    path = ROOT.parent / "shared" / "data" / "reference" / name
    if not path.exists():
        pytest.skip("The reference data sets are not here.")
    return path


def example_frames(name):
    """An estimator's built-in tables, as a user would hold them."""
    return {table: pd.DataFrame(rows.columns) for table, rows in open_request(name, [], [], None).tables.items()}


def running_worker(queue_file):
    """The process id of the one fit that is running."""
    with closing(sqlite3.connect(queue_file)) as database:
        ((worker,),) = database.execute("SELECT worker FROM jobs WHERE state = 'running'")
    return worker
