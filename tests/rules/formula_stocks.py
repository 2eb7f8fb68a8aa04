"""Small made-up stocks, and a short way to work a rule in formulas on any stock."""

import tomli_w

from pafdash.advice.catalogue import load_catalogue
from pafdash.advice.reports import advice_report
from pafdash.advice.scenario import read_scenario
from pafdash.locale import translator
from pafdash.rules.custom import pack_rule
from pafdash.rules.parameters import Parameters

# The LRP is 400 t and the USR 800 t.
BAY = {
    "biomass": {2016: 300, 2017: 500, 2018: 700, 2019: 900, 2020: 800, 2021: 1300, 2022: 1500},
    "index": {2017: 2, 2018: 4, 2020: 3, 2021: 5, 2022: 6},
    "fishable": {2020: 2000, 2021: 3000, 2022: 4000},
    "tac": {2020: 80, 2021: 100, 2022: 200},
}
TONNAGES = ("biomass", "fishable", "tac")


def make_stock(parent, series=BAY, rule=None, status=None, **entries):
    """A pack in which the first series is judged. `entries` add to a series' entry in the manifest."""
    main = next(iter(series))
    described = {
        name: {"name": name.capitalize(), "meaning": "Made up.", "measure": "t" if name in TONNAGES else "kg"}
        for name in series
    }
    described[main]["reference"] = {"limit": 400, "upper": 800, "source": "test"}
    manifest = {
        "format": 3,
        "framework": "formulas",
        "name": "Bay",
        "short_name": "Bay",
        "description": "Made up.",
        "default_year": max(series[main]),
        "default_rule": "own",
        "status": {"indicators": [main], **({"tac": "tac"} if "tac" in series else {}), **(status or {})},
        "lights": {
            "record": [min(series[main]), max(series[main])],
            "groups": {"all": {"name": "All", "indicators": [main]}},
        },
        "rules": {"own": rule or {"steps": {}}},
        "tables": [{"file": "series.csv", "source": "test", "provenance": "user"}],
        "sources": {"test": {"short": "A test", "citation": "A test."}},
        "series": {name: entry | entries.get(name, {}) for name, entry in described.items()},
    }
    years = sorted({year for values in series.values() for year in values})
    rows = [["year", *series], *([year, *(values.get(year, "") for values in series.values())] for year in years)]
    folder = parent / "bay"
    folder.mkdir()
    (folder / "stock.toml").write_text(tomli_w.dumps(manifest), encoding="utf-8")
    (folder / "series.csv").write_text("\n".join(",".join(map(str, row)) for row in rows), encoding="utf-8")
    return load_catalogue(parent).stock("bay")


def built_in(stock_id):
    return load_catalogue().stock(stock_id)


def formulas_stock():
    """The built-in stock that is only data."""
    (stock,) = (stock for stock in load_catalogue().stocks.values() if stock.manifest.framework == "formulas")
    return stock


def rule(status=None, parameters=None, **steps):
    """A rule file's text."""
    return tomli_w.dumps({**({"status": status} if status else {}), "parameters": parameters or {}, "steps": steps})


def scenario_with(stock, text=None, settings=None, **named):
    """With the rule file `text` as a link carries it, or else with one of the stock's own rules."""
    design = {} if text is None else {"rule": "custom", "rule.file": pack_rule(text)}
    given = design | (settings or {}) | named
    return read_scenario(stock, Parameters([(name, str(value)) for name, value in given.items()]), page_settings=False)


def advice_with(stock, text=None, settings=None, **named):
    report = advice_report(scenario_with(stock, text, settings, **named), translator("en"))
    return report | {"warnings": [warning.replace("\u00a0", " ") for warning in report["warnings"]]}


def in_words(scenario, wording, language="en"):
    return translator(language).evaluating(scenario.evaluate).text(wording).replace("\u00a0", " ")
