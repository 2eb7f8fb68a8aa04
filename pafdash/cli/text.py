"""Results as plain text for a terminal."""

from collections.abc import Sequence
from textwrap import fill

from pafdash.advice.analysis.published import PUBLISHED_HEADINGS, PublishedYear
from pafdash.advice.lights import light_table
from pafdash.advice.reports import Json
from pafdash.advice.scenario import Scenario
from pafdash.advice.wording import (
    DISCLAIMER,
    answer_notes,
    both_years,
    caveats_of,
    labelled,
    lights_sentence,
    role_notice,
    step_figure,
    warnings_about,
)
from pafdash.locale import Translator
from pafdash.messages import Message, Wording, year_spans
from pafdash.policy.lights import COLOUR_WORDS
from pafdash.policy.zones import ZONE_WORDS, zone_name
from pafdash.provenance import PROVENANCE_WORDS, Provenance
from pafdash.simulation.compliance import RECONSTRUCTED, Verdicts, measures, trial_sentence, verdict

_WIDTH = 100


def advice_text(scenario: Scenario, _: Translator) -> str:
    rule = scenario.rule
    _ = _.evaluating(scenario.evaluate)
    shown = [step for step in rule.steps if scenario.evaluate.holds(step.when)]
    steps = [(step.label, step_figure(step)) for step in shown]
    working = [labelled(step.label, step.aside) for step in shown if step.aside and rule.file]
    heading = [
        (
            *_place(scenario),
            *([] if scenario.stands_in else [both_years(scenario.year) if rule.looks_ahead else scenario.year]),
            rule.name,
        ),
        *([Message("These figures rest on simulated demo data.")] if scenario.provenance == "simulated" else []),
        labelled(Message("Zone"), ZONE_WORDS[zone_name(scenario.evaluate(rule.zone))]),
        *([] if rule.status_only else [labelled(rule.answer_name, *scenario.say(answer_notes(rule)))]),
        *filter(None, [role_notice(scenario)]),
        *scenario.say(rule.presentation.sentence + rule.presentation.ranges),
        *scenario.say(note for name in scenario.changes for note in rule.settable[name].notes),
    ]
    return blocks(
        lines(heading, _),
        columns(steps, _),
        lines(working, _),
        lines(warnings_about(scenario), _, bullet="! "),
        lines([*caveats_of(scenario), *closing(scenario.provenance)], _),
    )


def published_text(scenario: Scenario, published: Sequence[PublishedYear], _: Translator) -> str:
    rows = [PUBLISHED_HEADINGS, *(year.cells(scenario.rule.answer.format) for year in published)]
    return columns(rows, _) if published else ""


def lights_text(scenario: Scenario, _: Translator) -> str:
    table = light_table(scenario)
    year = scenario.year
    rows: list[Sequence[Wording]] = [
        ("", Message("Value"), Message("Light"), Message("Lower threshold"), Message("Upper threshold"))
    ]
    for row in table.rows:
        shown = row.format.bare().beside(*row.thresholds)
        name = ("  " if row.series else "") + _.text(row.name)
        rows.append(
            (name, shown(row.at(year)), COLOUR_WORDS[row.colours.get(year)], *map(row.format.bare(), row.thresholds))
        )
    baseline = labelled(
        Message("Compared with"),
        "{}–{}".format(*scenario.lights.baseline) if scenario.lights.ranked else Message("reference points"),
    )
    return blocks(
        lines([_place(scenario), lights_sentence(table, year), baseline], _),
        columns(rows, _),
        lines([*table.assumptions, *closing(table.provenance)], _),
    )


def compliance_text(verdicts: Verdicts, _: Translator) -> str:
    trial = verdicts.trial
    figures = measures(verdicts.trial)
    parts = [lines([trial.stock.manifest.name, trial_sentence(verdicts)], _)]
    for rule, outcome in verdicts.outcomes.items():
        result, reason = verdict(outcome, trial.fishery_years)
        facts = tuple(labelled(heading, figure(outcome)) for heading, figure in figures)
        title = f"{rule.rule.id}  {_(labelled(rule.rule.name, result))}"
        parts.append(title + "\n" + lines([reason, "; ".join(map(_, facts)) + "."], _, bullet="  "))
    return blocks(*parts, lines([RECONSTRUCTED, *closing("simulated")], _))


def stocks_text(report: Json, _: Translator) -> str:
    def entry(stock: Json) -> str:
        facts = [
            labelled(Message("Units"), tuple(stock["units"]) or Message("assessed as a whole")),
            labelled(Message("Years"), _with_default(year_spans(stock["years"]), stock["default_year"])),
            labelled(Message("Rules"), _with_default(tuple(stock["rules"]), stock["default_rule"])),
            labelled(Message("Inputs"), tuple(stock["parameters"])),
        ]
        return f"{stock['id']}  {stock['name']}\n" + lines(facts, _, bullet="  ")

    return blocks(*map(entry, report["stocks"]))


def columns(rows: Sequence[Sequence[Wording]], _: Translator) -> str:
    """The first column to the left, and the others to the right."""
    cells = [[_.text(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join(
        "  ".join(["", row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]).rstrip() for row in cells
    )


def closing(provenance: Provenance) -> list[Wording]:
    return [labelled(Message("Provenance"), PROVENANCE_WORDS[provenance]), DISCLAIMER]


def _with_default(choices: tuple[str, ...], default: str | int) -> Message:
    return Message("{choices} (default {default})", choices=choices, default=default)


def _place(scenario: Scenario) -> tuple[Wording, ...]:
    return (scenario.stock.manifest.name, *([scenario.unit.name] if scenario.unit.id else []))


def lines(wordings: Sequence[Wording], _: Translator, bullet: str = "") -> str:
    indent = " " * len(bullet)
    return "\n".join(
        fill(_.text(wording), _WIDTH, initial_indent=bullet, subsequent_indent=indent, break_on_hyphens=False)
        for wording in wordings
    )


def blocks(*parts: str) -> str:
    return "\n\n".join(filter(None, parts))
