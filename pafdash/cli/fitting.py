"""The `estimators` and `estimate` commands."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import click

from pafdash.cli.options import common_options, echo_json, set_option, split_pairs
from pafdash.messages import Message, Wording

if TYPE_CHECKING:
    from pafdash.assessment.request import FitRequest
    from pafdash.estimators.fit import Fit, StageFit
    from pafdash.locale import Translator

FAILED_CHECK = 1
Pairs = list[tuple[str, str]]


@click.command()
@common_options
def estimators(as_json: bool, lang: str | None, data_dir: str | None) -> None:
    """List the estimators with their tables and settings."""
    from pafdash.advice.wording import labelled
    from pafdash.assessment.reports import estimators_report
    from pafdash.cli.text import blocks, lines
    from pafdash.locale import translator

    _ = translator(lang or "en")
    report = estimators_report(_)
    entries = []
    for entry in report["estimators"]:
        tables = [
            labelled(
                _bracketed(name, table["optional"]),
                tuple(_bracketed(column, about["optional"]) for column, about in table["columns"].items()),
            )
            for name, table in entry["tables"].items()
        ]
        settings = tuple(
            "=".join([name, "|".join(about["choices"])]) if "choices" in about else name
            for name, about in entry["settings"].items()
        )
        details = [entry["purpose"], *tables, labelled(Message("Settings"), settings)]
        if "unavailable" in entry:
            details = [entry["unavailable"]]
        entries.append(f"{entry['name']}  {entry['title']}\n" + lines(details, _, "  "))
    echo_json(report) if as_json else click.echo(blocks(*entries))


@click.command()
@click.argument("name")
@click.option(
    "--data", "files", metavar="TABLE=FILE", multiple=True, callback=split_pairs, help="Your own table. Repeatable."
)
@set_option
@click.option("--seed", metavar="N", help="The seed of any random draws.")
@common_options
def estimate(
    name: str, files: Pairs, settings: Pairs, seed: str | None, as_json: bool, lang: str | None, data_dir: str | None
) -> int:
    """Fit an estimator: to its built-in example, unless --data is given. Exits 1 if the fit fails a check."""
    from tqdm import tqdm

    from pafdash.assessment.reports import fit_report
    from pafdash.assessment.request import open_request
    from pafdash.jobs.fitting import fit_here
    from pafdash.locale import translator
    from pafdash.store.store import open_store

    _ = translator(lang or "en")
    request = open_request(name, files, settings, seed)
    # The delay keeps a quick fit, and a refusal of the data, clear of the bar.
    with tqdm(
        total=100, desc=request.name, leave=False, delay=0.05, bar_format="{l_bar}{bar}| {elapsed}<{remaining}"
    ) as bar:
        fit = fit_here(open_store(), request, lambda done: bar.update(int(100 * done) - bar.n))
    echo_json(fit_report(request, fit, _)) if as_json else click.echo(_fit_text(request, fit, _))
    return 0 if fit.ok else FAILED_CHECK


def _bracketed(name: str, optional: bool) -> str:
    return f"[{name}]" if optional else name


def _fit_text(request: "FitRequest", fit: "Fit", _: "Translator") -> str:
    from pafdash.advice.wording import labelled
    from pafdash.assessment.reports import published_use
    from pafdash.cli.text import blocks, closing, lines

    data = Message("Your figures") if request.own else request.estimator.example.description
    checks = [labelled(Message("Passes") if check.ok else Message("Fails"), check.detail) for check in fit.checks]
    use = published_use(request)
    cautions: list[Wording] = [*request.cautions, *fit.warnings, *([use.reason] if use.reason else [])]
    return blocks(
        lines([request.estimator.title, data, fit.summary if fit.ok else Message("This fit has failed a check.")], _),
        _figures(fit, _),
        *(_stage_text(stage, _) for stage in fit.stages),
        lines(checks, _),
        lines(cautions, _, bullet="! "),
        lines([*fit.notes, *use.notes, *closing(request.provenance)], _),
    )


def _stage_text(stage: "StageFit", _: "Translator") -> str:
    """Its checks and warnings are among the chain's own."""
    from pafdash.assessment.offered import ESTIMATORS
    from pafdash.cli.text import blocks, lines

    title = f"{stage.name}  {_(ESTIMATORS[stage.name].title)}"
    if not stage.fit.ok:
        return lines([title, Message("This fit has failed a check.")], _)
    return blocks(title, _figures(stage.fit, _), lines(stage.fit.notes, _, bullet="  "))


def _figures(fit: "Fit", _: "Translator") -> str:
    """Its estimates, and the tables that were asked for."""
    from pafdash.cli.text import blocks, columns

    rows: list[Sequence[Wording]] = [("", Message("Estimate"), Message("Lower limit"), Message("Upper limit"))]
    for value in fit.values:
        limits = ("" if math.isnan(limit) else value.shown(float(limit)) for limit in value.shown_limits)
        rows.append((value.label, value.quantity, *limits))
    featured = [table for table in fit.tables if table.featured]
    return blocks(
        columns(rows, _) if fit.values else "",
        *(columns([[field.label for field in table.fields], *table.cells], _) for table in featured),
    )
