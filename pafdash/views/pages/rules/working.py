"""What one rule gives: its answer, this year's steps, its published years and its formulas."""

from collections.abc import Sequence
from urllib.parse import quote

from dash import html

from pafdash.advice.analysis.published import PUBLISHED_HEADINGS, published_years
from pafdash.advice.demo_values import demo_warning
from pafdash.advice.scenario import Scenario
from pafdash.advice.wording import answer_notes, step_figure
from pafdash.editing.rule_text import editable_text
from pafdash.locale import Translator
from pafdash.messages import Message, Wording
from pafdash.packs.rule_file import RuleFile
from pafdash.policy.zones import zone_name
from pafdash.rules.rule import Step
from pafdash.views.components.badges import provenance_badge, zone_badge
from pafdash.views.components.figure import figure
from pafdash.views.components.layout import caution, link_button, small_print
from pafdash.views.components.table import table
from pafdash.views.figures.chart import DataTable
from pafdash.views.figures.rule_curves import curves_chart
from pafdash.views.figures.sparkline import sparkline
from pafdash.views.markup import Content, Native
from pafdash.views.writer import Writer


def writer_for(_: Translator, scenario: Scenario) -> Writer:
    return Writer(_.evaluating(scenario.evaluate))


def answer_line(_: Translator, scenario: Scenario) -> Content:
    """The advice or the status, with its years, zone and provenance."""
    rule = scenario.rule
    year = scenario.year
    name = Message("{name}, {year}", name=rule.answer_name, year=year)
    if rule.looks_ahead:
        name = Message("{name} for {fishery}, from {year}", name=rule.answer_name, fishery=year + 1, year=year)
    answer = Message("{name}: {value}", name=name, value=tuple(scenario.say(answer_notes(rule))))
    content = [
        html.Span(writer_for(_, scenario)(answer, bold=True)),
        zone_badge(_, zone_name(scenario.evaluate(rule.zone))),
        provenance_badge(_, scenario.provenance),
    ]
    return html.P(content, className="row zone-table rule-answer")


def picture(_: Translator, chart_id: str, scenarios: Sequence[Scenario]) -> Content:
    """The rules' curves, or else the series that the first of them judges."""
    first = scenarios[0]
    rule = first.rule
    if rule.presentation.curve and (rule.file or rule.outline):
        return figure(writer_for(_, first), curves_chart(_, chart_id, scenarios), drawn_by="sketch first")
    series = rule.judged or first.unit.series[first.stock.manifest.status.indicators[0]]
    if len(series.values) < 2:
        return None
    span = Message("{low} to {high}", low=min(series.values), high=max(series.values))
    caption = html.Figcaption(
        [_.text((series.name, span)), " ", provenance_badge(_, series.provenance)], className="small"
    )
    return html.Figure([sparkline(series, _(series.name)), caption], className="rule-series")


def steps_table(_: Translator, scenario: Scenario) -> Content:
    """This year's steps with their working, and whatever the rule warns of."""
    write = writer_for(_, scenario)
    rule = scenario.rule
    rows = [_step_row(write, step) for step in rule.steps if scenario.evaluate.holds(step.when)]
    return [
        html.H3(_("The steps for {year}", year=scenario.year)),
        html.Table(html.Tbody(rows), className="rule-steps"),
        [caution(write(warning)) for warning in (*demo_warning(scenario), *scenario.say(rule.warnings))],
        [small_print(write(note)) for note in (rule.file.notes if rule.file else ())],
    ]


def published_table(_: Translator, scenario: Scenario) -> Content:
    """The advice that was really given, beside the rule's. Demo data could not be expected to give it."""
    years = published_years(scenario)
    if not years or scenario.stock.is_demo:
        return None
    title = _("Published advice, beside the rule’s")
    rows: list[Sequence[Wording]] = [year.cells(scenario.rule.answer.format) for year in years]
    listed = table(Writer(_), DataTable(PUBLISHED_HEADINGS, rows), f"{title}: {_.text(scenario.rule.name)}")
    return [html.H3(title), html.Div(listed, className="published-years")]


def formula_list(file: RuleFile) -> Content:
    """Each parameter and step, as a formula names it."""
    parameters = [f"{name} = {entry.value:.12g}" for name, entry in file.parameters.items()]
    steps = [f"{name} = {entry.formula}" for name, entry in file.steps.items()]
    status = [f"status = {file.status}"] if file.status else []
    return html.Ul([html.Li(html.Code(line)) for line in (*parameters, *steps, *status)], className="formulas")


def download_button(_: Translator, file: RuleFile) -> Content:
    """The file is in the link itself, so it is the very rule that is on the page."""
    address = f"data:application/toml;charset=utf-8,{quote(editable_text(file))}"
    return link_button(_("Download the rule file"), address, download=f"{file.id}.toml")


def _step_row(write: Writer, step: Step) -> Content:
    aside = Native("span", write(step.aside), className="small") if step.aside else None
    return html.Tr([html.Th([write(step.label), " ", aside], scope="row"), html.Td(write(step_figure(step)))])
