"""The Python API, for notebooks and scripts. Each function raises `InputError` for input that it refuses.

Imports wait until a function is called, so that `import pafdash` and `pafdash --help` stay quick.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from os import PathLike, fspath
from typing import TYPE_CHECKING, Any, TypeAlias

if TYPE_CHECKING:
    import pandas as pd

Folder: TypeAlias = str | PathLike[str] | None
Inputs: TypeAlias = Mapping[str, float | str | Iterable[str] | None] | None


def list_stocks(*, lang: str = "en", data_dir: Folder = None) -> dict[str, Any]:
    """The stocks with their units, years, rules and inputs: what `pafdash stocks --json` prints."""
    from pafdash.advice.catalogue import load_catalogue
    from pafdash.advice.reports import stocks_report
    from pafdash.locale import translator

    return stocks_report(load_catalogue(data_dir), translator(lang))


def advise(
    stock: str,
    *,
    unit: str | None = None,
    year: int | None = None,
    rule: str | None = None,
    inputs: Inputs = None,
    lang: str = "en",
    data_dir: Folder = None,
) -> dict[str, Any]:
    """Status and advice: what `pafdash advise --json` prints. In `inputs`, None means "no value"."""
    from pafdash.advice.reports import advice_report
    from pafdash.advice.scenario import open_scenario
    from pafdash.locale import translator

    return advice_report(
        open_scenario(stock, _pairs(inputs), data_dir, unit=unit, year=year, rule=rule), translator(lang)
    )


def lights(
    stock: str,
    *,
    unit: str | None = None,
    year: int | None = None,
    inputs: Inputs = None,
    lang: str = "en",
    data_dir: Folder = None,
) -> dict[str, Any]:
    """Traffic lights: what `pafdash lights --json` prints."""
    from pafdash.advice.lights import light_years
    from pafdash.advice.reports import lights_report
    from pafdash.advice.scenario import open_scenario
    from pafdash.locale import translator

    scenario = open_scenario(stock, _pairs(inputs), data_dir, light_years, unit=unit, year=year)
    return lights_report(scenario, translator(lang))


def outlook(
    stock: str,
    *,
    plans: Iterable[str | float] = (),
    inputs: Inputs = None,
    unit: str | None = None,
    year: int | None = None,
    rule: str | None = None,
    seed: int | None = None,
    lang: str = "en",
    data_dir: Folder = None,
) -> dict[str, Any]:
    """Projects each plan: what `pafdash outlook --json` prints. `inputs` holds the rule's inputs and the settings."""
    from pafdash.locale import translator
    from pafdash.simulation.asking import open_outlook
    from pafdash.simulation.outlook_reports import outlook_report

    texts = [str(plan) for plan in ([plans] if isinstance(plans, str | int | float) else plans)]
    asked = open_outlook(stock, texts, _pairs(inputs), data_dir, seed, unit=unit, year=year, rule=rule)
    return outlook_report(asked, translator(lang))


def compliance(
    stock: str,
    *,
    rules: Iterable[str] = (),
    inputs: Inputs = None,
    seed: int | None = None,
    lang: str = "en",
    data_dir: Folder = None,
) -> dict[str, Any]:
    """Tests rules by simulation, all of them by default: what `pafdash compliance --json` prints."""
    from pafdash.locale import translator
    from pafdash.simulation.compliance import open_trial, run_trial
    from pafdash.simulation.reports import compliance_report

    chosen = [rules] if isinstance(rules, str) else list(rules)
    return compliance_report(
        run_trial(open_trial(stock, chosen, _pairs(inputs), data_dir, seed=seed)), translator(lang)
    )


def list_estimators(*, lang: str = "en") -> dict[str, Any]:
    """The estimators with their tables and settings: what `pafdash estimators --json` prints."""
    from pafdash.assessment.reports import estimators_report
    from pafdash.locale import translator

    return estimators_report(translator(lang))


def estimate(
    name: str,
    *,
    data: Mapping[str, pd.DataFrame | str | PathLike[str]] | None = None,
    settings: Inputs = None,
    seed: int | None = None,
    lang: str = "en",
) -> dict[str, Any]:
    """Fits an estimator to files or pandas tables, or to its example: what `pafdash estimate --json` prints."""
    from pafdash.assessment.reports import fit_report
    from pafdash.assessment.request import open_request
    from pafdash.locale import translator

    files = [
        (table, fspath(given) if isinstance(given, str | PathLike) else given.to_csv(index=False).encode())
        for table, given in (data or {}).items()
    ]
    request = open_request(name, files, _pairs(settings, ";"), seed)
    return fit_report(request, request.run(lambda _done: None), translator(lang))


def series(stock: str, *, unit: str | None = None, lang: str = "en", data_dir: Folder = None) -> pd.DataFrame:
    """Every observation behind a stock, one to a row, with its interval, provenance and source."""
    import pandas as pd

    from pafdash.advice.reports import observation_rows
    from pafdash.advice.scenario import open_scenario
    from pafdash.locale import translator

    return pd.DataFrame(observation_rows(open_scenario(stock, [], data_dir, unit=unit).unit, translator(lang)))


def _pairs(inputs: Inputs, between: str = ",") -> list[tuple[str, str]]:
    def text(value: object) -> str:
        if isinstance(value, Iterable) and not isinstance(value, str):
            return between.join(map(str, value))
        return "none" if value is None else str(value)

    return [(str(name), text(value)) for name, value in (inputs or {}).items()]
