"""An Excel workbook of a scenario: its inputs, its steps as live formulas, its options, risks and series."""

import io
import math
from collections.abc import Callable, Sequence
from datetime import datetime, time

from xlsxwriter import Workbook

from pafdash.advice.analysis.options import EFFORT_CHANGE, option_of, options_for
from pafdash.advice.wording import DISCLAIMER, labelled
from pafdash.exports.blocks import Heading, Paragraph, blocks_of, xml_text
from pafdash.exports.briefing import advice_provenance, front_matter, sources, uncertainty, whole_decision
from pafdash.exports.live_rule import LiveRule
from pafdash.exports.risks import outlook_of
from pafdash.exports.sheets import Cell, Sheet, Style
from pafdash.meeting.results import basis_of, place_of, result_of
from pafdash.messages import CHANCE, PERCENT, RATE, TONNES, Format, Message, Wording
from pafdash.policy.evaluation import Evaluation
from pafdash.policy.zones import ZONE_WORDS, zone_name
from pafdash.provenance import PROVENANCE_WORDS
from pafdash.rules import terms
from pafdash.rules.rule import EFFORT_PROPOSAL, Consequence, Efforts, Quota
from pafdash.simulation.asking import AskedOutlook
from pafdash.simulation.comparing import if_survival_returns, risk_by_catch
from pafdash.simulation.effort import EffortOutlook
from pafdash.simulation.outlook import OutlookYear
from pafdash.simulation.outlook_reports import outlook_report
from pafdash.views.context import StockContext
from pafdash.views.markup import Content, Native
from pafdash.views.pages.sandbox import columns, floor
from pafdash.views.pages.sandbox.panels import options_table

_AS_EXPORTED = Message("These figures are as exported. They do not follow a change on the Inputs sheet.")
_LOOKS: dict[str, Style] = {"caution": "caution", "lead": "strong"}
_FIGURE_WIDTH = 15
_MOST_FIGURES = 9


def excel_workbook(context: StockContext) -> bytes:
    _ = context.write.translator
    scenario = context.scenario
    title = xml_text(_(place_of(scenario)))
    provenance = advice_provenance(context)
    book = Workbook(file := io.BytesIO(), {"in_memory": True})
    made = datetime.combine(context.today, time(12))
    book.set_properties({"title": title, "author": "pafdash", "comments": _(DISCLAIMER), "created": made})

    def sheet(name: Message, *widths: float) -> Sheet:
        found = Sheet(book, _, _(name), widths, f"{title[:80]} · {_(provenance)}")
        if scenario.provenance == "simulated":
            found.say(provenance, "caution")
        return found

    live = LiveRule(scenario, _)
    summary = sheet(Message("Summary"), 40, 26, 70)
    summary.say(title, "title")
    result = result_of(scenario, context.query.given)
    summary.say(labelled(Message("As exported"), basis_of(result)))
    _say(summary, front_matter(context))
    live.write_answer(summary)
    summary.say(labelled(Message("As exported"), result.sentence))
    summary.say(Message("Cautions"), "heading")
    live.write_cautions(summary)
    for heading, content in (
        (Message("Sources of uncertainty"), uncertainty),
        (Message("Sources and versions"), sources),
    ):
        summary.say(heading, "heading")
        _say(summary, content(context))
    if decision := whole_decision(context):
        _say(sheet(Message("Decision"), 60, 120), decision, headings=True)
    live.write_inputs(sheet(Message("Inputs"), 44, 17, 17, 50, 17, 17, 17, 34))
    live.write_steps(sheet(Message("Steps"), 80, 5, 18, 12, 32))
    if options_table(context):
        _options(context, lambda count: sheet(Message("Options"), 30, *[_FIGURE_WIDTH] * (count - 2), 26))
    _risks(context, sheet(Message("Risks"), 38, *[_FIGURE_WIDTH] * _MOST_FIGURES))
    _series(context, sheet(Message("Series"), 46, 8, 14, 14, 14, 18, 18, 44))
    live.write_working(sheet(Message("Working"), 38, 18, 130))
    book.close()
    return file.getvalue()


def _say(sheet: Sheet, content: Content, headings: bool = False) -> None:
    """A view's paragraphs."""
    for block in blocks_of(content):
        if isinstance(block, Paragraph):
            for line in block.text.splitlines():  # a row has a greatest height
                sheet.say(line, _LOOKS.get(block.kind, "plain"))
        elif isinstance(block, Heading) and headings:
            sheet.say(block.text, "heading")


def _options(context: StockContext, new_sheet: Callable[[int], Sheet]) -> None:
    """The options table, with each end of a range in a column of its own, and its flags apart from its figures."""
    rule = context.rule
    rows = _tac_options(context, rule.quota) if rule.quota else []
    rows += _effort_options(context, rule.efforts) if rule.efforts else []
    sheet = new_sheet(len(rows[0]))
    sheet.say(_AS_EXPORTED)
    sheet.headings([heading for heading, _cell in rows[0]])
    for row in rows:
        sheet.add([cell for _heading, cell in row])
    sheet.skip()
    _say(sheet, options_table(context))


def _tac_options(context: StockContext, quota: Quota) -> list[list[tuple[Wording, Cell]]]:
    scenario = context.scenario
    options = options_for(scenario, quota, floor.typed(context))
    options += [option_of(scenario, quota, name, tac_t) for name, tac_t in _proposed(context)]
    rate = quota.reference_rate
    listed = [*filter(None, [rate]), *quota.columns]
    rows = []
    for option in options:
        row: list[tuple[Wording, Cell]] = [
            (Message("Option"), option.label),
            (terms.TAC, context.rule.answer.format(option.tac_t)),
            (Message("Change from last year"), PERCENT.with_sign()(option.change)),
        ]
        if rate and rate.id != "removal_rate":
            row.append((terms.REMOVAL_RATE, RATE(option.removal_rate)))
        over = [labelled(rate.label, Message("over"))] if rate and option.over_reference else []
        rows.append(row + _consequences(listed, option.evaluate, over))
    return rows


def _effort_options(context: StockContext, efforts: Efforts) -> list[list[tuple[Wording, Cell]]]:
    options = [(label, context.scenario.evaluate(change)) for label, change in efforts.rows]
    options += [(Message("From the floor"), percent / 100) for percent in floor.typed(context)]
    options += [(name, percent / 100) for name, percent in _proposed(context)]
    rows = []
    for label, change in options:
        evaluate = context.scenario.moving({EFFORT_PROPOSAL: change})
        row: list[tuple[Wording, Cell]] = [
            (Message("Option"), label),
            (Message("Change in effort"), EFFORT_CHANGE(change)),
            (Message("Zone"), ZONE_WORDS[zone_name(evaluate(efforts.zone))]),
        ]
        if math.isfinite(change):
            rows.append(row + _consequences(efforts.columns, evaluate, []))
    return rows


def _proposed(context: StockContext) -> list[tuple[Wording, float]]:
    return [(name, value) for name, value in floor.proposed(context) if not isinstance(name, Native)]


def _consequences(
    listed: Sequence[Consequence], evaluate: Evaluation, flags: Sequence[Wording]
) -> list[tuple[Wording, Cell]]:
    cells: list[tuple[Wording, Cell]] = []
    for column in listed:
        ends = [(column.label, column.quantity)]
        if column.up_to:
            ends = [
                (Message("{name}, at least", name=column.label), column.quantity),
                (Message("{name}, at most", name=column.label), column.up_to),
            ]
        cells += [(label, end and end.format(evaluate(end.value))) for label, end in ends]
    raised = [labelled(column.label, flag) for column in listed for flag in columns.flags(column, evaluate)]
    return [*cells, (Message("Note"), (*flags, *raised))]


def _risks(context: StockContext, sheet: Sheet) -> None:
    asked = outlook_of(context)
    if isinstance(asked, Message):
        sheet.say(asked)
        return
    report = outlook_report(asked, context.translator)
    sheet.say(_AS_EXPORTED)
    sheet.say(labelled(Message("Provenance"), PROVENANCE_WORDS[report["provenance"]]))
    for warning in report["warnings"]:
        sheet.say(warning, "caution")
    _yield_per_recruit(asked, sheet) if isinstance(asked, EffortOutlook) else _projections(asked, sheet)
    sheet.skip()
    for words in (*report["assumptions"], *([report["track_record"]["sentence"]] if report["track_record"] else [])):
        sheet.say(words)


def _projections(asked: AskedOutlook, sheet: Sheet) -> None:
    outlook = asked.outlook
    headings = [
        Message("Fishery"),
        Message("Catch"),
        Message("Biomass after it"),
        Message("Biomass, 5th percentile"),
        Message("Biomass, 95th percentile"),
        Message("Below the LRP"),
        Message("Below the USR"),
    ]

    def figures(year: OutlookYear) -> list[Cell]:
        tonnages = (year.catch_t, year.biomass_t, year.biomass_t_lower, year.biomass_t_upper)
        return [year.year, *map(TONNES, tonnages), CHANCE(year.limit_risk), CHANCE(year.upper_risk)]

    other = if_survival_returns(outlook)
    for title, projected in ((Message("Plan"), outlook), (Message("Plan, if survival returns to its average"), other)):
        if projected:
            sheet.headings([title, *headings], frozen=False)
            for plan in asked.plans:
                for year in projected.project(plan).years:
                    sheet.add([plan.words, *figures(year)])
            sheet.skip()
    sheet.headings([Message("Catch in {year}", year=outlook.first_year), *headings[-2:]], frozen=False)
    for catch_t, years in risk_by_catch(outlook).items():
        sheet.add([TONNES(catch_t), *figures(years[0])[-2:]])


def _yield_per_recruit(outlook: EffortOutlook, sheet: Sheet) -> None:
    headings = [
        Message("Change in effort"),
        Message("Fishing mortality"),
        Message("Yield per recruit"),
        Message("Change"),
        Message("Textbook: catch first"),
    ]
    sheet.headings(headings, frozen=False)
    for row in outlook.rows:
        changes = map(EFFORT_CHANGE, (row.yield_change, row.textbook_change))
        sheet.add(
            [EFFORT_CHANGE(row.effort_change), PERCENT(row.fishing_mortality), Format(1, "g")(row.yield_g), *changes]
        )


def _series(context: StockContext, sheet: Sheet) -> None:
    figures = [Message("Year"), Message("Value"), Message("Lower limit"), Message("Upper limit")]
    sheet.headings([Message("Series"), *figures, Message("Unit of measure"), Message("Provenance"), Message("Source")])
    for series in context.unit.series.values():
        shown = Format(series.entry.decimals)
        for year, found in series.observations.items():
            limits = [None if limit is None else shown(limit) for limit in found.limits]
            origin: list[Cell] = [PROVENANCE_WORDS[found.origin.provenance], found.origin.source.short]
            sheet.add([series.name, year, shown(found.value), *limits, series.entry.measure, *origin])
