"""One page for harvesters, to print: the zone, the TAC, its change from last year, and the chances."""

import math
from collections.abc import Sequence

import segno
from dash import html

from pafdash.advice.analysis.options import option_of
from pafdash.advice.wording import answer_notes, both_years, labelled
from pafdash.exports.blocks import Block, Grid, Paragraph, blocks_of
from pafdash.exports.briefing import DEMO_VALUES, advice_provenance, departs_from_rule, front_matter, outcome_here
from pafdash.exports.measuring import line_count
from pafdash.exports.risks import advisable_plan
from pafdash.meeting.results import moved_inputs, place_of, query_of, result_of
from pafdash.meeting.weighing import usual_options, weigh
from pafdash.messages import CHANCE, MISSING, PERCENT, TONNES, Message, Wording
from pafdash.policy.zones import ZONE_WORDS, ZONES
from pafdash.simulation.plans import THE_RULE
from pafdash.simulation.track_record import track_record
from pafdash.simulation.wording import outlook_warnings, track_record_sentence
from pafdash.views.components.badges import provenance_badge, zone_badge
from pafdash.views.components.figure import source_line
from pafdash.views.components.layout import caution, small_print
from pafdash.views.components.still import still
from pafdash.views.components.table import Row, table
from pafdash.views.context import StockContext
from pafdash.views.document import html_page
from pafdash.views.figures.chart import DataTable
from pafdash.views.markup import Content, Native, to_html
from pafdash.views.pages.sandbox import answer

_YEARS_AHEAD = 3
_LONGEST_LINK = 600  # a denser code does not scan from a photocopy
_PAGE_PX = (690, 930)  # Letter, within its margins
_CODE_PX = 90  # what the QR code adds to the foot
_FONTS_PX = range(18, 7, -1)
_WIDE_FONT = 1.12  # DejaVu Sans, against Arial


def handout(context: StockContext) -> bytes:
    _ = context.translator
    scenario = context.scenario
    result = result_of(scenario, context.query.given)
    moved = moved_inputs(result)
    outcome = outcome_here(context)
    title = _(place_of(scenario))
    body = [
        html.H1(title),
        front_matter(context, with_risks=True),
        html.P(_(DEMO_VALUES), className="notice demo")
        if scenario.stands_in and result.provenance == "simulated"
        else None,
        html.Section(_advice(context), className="handout-advice second" if outcome else "handout-advice"),
        caution(_("Changed from the record: {names}.", names=moved)) if moved else None,
        _warnings(context, [_(warning) for warning in result.warnings]),
        _zone_chances(context),
        None if outcome and outcome.risks else _consequences(context),
        _years_ahead(context, said=[_(warning) for warning in result.warnings]),
        html.Footer([html.Div(_basis(context)), _code(context)]),
    ]
    blocks = blocks_of(body)
    font_px = next((size for size in _FONTS_PX if _height_px(blocks, size) <= _PAGE_PX[1]), _FONTS_PX[-1])
    main = html.Main(body, className="briefing handout", style={"--type": f"{font_px}px"})
    return html_page(_, context.assets, title, to_html(still(main))).encode()


def _height_px(blocks: Sequence[Block], font_px: int) -> float:
    """An estimate that errs on the long side, since a page with no script cannot measure itself."""
    width = _PAGE_PX[0] / font_px / _WIDE_FONT - 2
    ems = 6.0  # for the large figure and its box
    for block in blocks:
        if isinstance(block, Grid):
            ems += 2 * (len(block.rows) + 1)
        elif isinstance(block, Paragraph):
            ems += 1.25 * line_count(block.text, width) + (1.1 if block.kind in ("caution", "lead") else 0.4)
        else:
            ems += 2.5
    return ems * font_px + _CODE_PX


def _warnings(context: StockContext, warnings: Sequence[str]) -> Content:
    _ = context.translator
    if warnings and departs_from_rule(context):
        return caution(_(labelled(Message("Warnings about the rule’s figure"), " ".join(warnings))))
    return [caution(warning) for warning in warnings]


def _advice(context: StockContext) -> Content:
    _ = context.translator
    scenario = context.scenario
    rule = context.rule
    write = context.write
    caption = rule.presentation.caption or tuple(scenario.say(answer.captions(rule, context.year)))
    figure = [
        html.P([write(caption), " ", provenance_badge(_, scenario.provenance)]),
        html.P(write(tuple(scenario.say(answer_notes(rule)))), className="handout-figure", id="answer"),
    ]
    result = result_of(scenario, context.query.given)
    return [
        html.Div([html.Div(figure), zone_badge(_, result.zone, id="zone")], className="handout-answer"),
        html.P(write(_change(context), bold=True), id="change"),
        html.P(_(result.sentence)),
    ]


def _change(context: StockContext) -> Wording:
    scenario = context.scenario
    quota = context.rule.quota
    if quota is None or math.isnan(tac_t := scenario.evaluate(quota.tac_t)):
        return ""
    change = option_of(scenario, quota, "", tac_t).change
    previous_t = scenario.evaluate(quota.previous_t)
    previous = context.rule.answer.format(previous_t)
    if math.isnan(previous_t):
        return Message("We do not hold last year’s TAC, so we cannot show the change.")
    if math.isnan(change):  # from nothing
        return labelled(Message("Last year’s TAC"), previous)
    figures: dict[str, Wording] = {
        "change": PERCENT.with_sign()(change),
        "then": previous,
    }
    if scenario.evaluate.holds(quota.previous_is_landings):
        return Message("That is a change of {change} from last year’s landings of {then}.", **figures)
    return Message("That is a change of {change} from last year’s TAC of {then}.", **figures)


def _zone_chances(context: StockContext) -> Content:
    _ = context.translator
    scenario = context.scenario
    rule = context.rule
    chances = {zone: rule.values[name] for zone in ZONES if (name := f"probability.{zone}") in rule.values}
    zones: list[tuple[Wording, Wording]] = [
        (ZONE_WORDS[zone], CHANCE(chance))
        for zone, expression in chances.items()
        if math.isfinite(chance := scenario.evaluate(expression))
    ]
    if not zones:
        return small_print(_("We have no figure for the chance that the stock is in each zone."))
    in_each = context.write(tuple(labelled(*pair) for pair in zones), bold=True)
    return [html.H2(_("The chance that the stock is in each zone")), html.P(in_each)]


def _consequences(context: StockContext) -> Content:
    """What the options table says of the rule's own TAC."""
    _ = context.translator
    scenario = context.scenario
    quota = context.rule.quota
    if quota is None or math.isnan(scenario.evaluate(quota.tac_t)):
        return None
    weighed = weigh(scenario, context.query.given, usual_options(scenario)[:1])
    assert weighed
    _change_said_above, *cells = zip(weighed.headings, weighed.rows[0].cells, strict=True)
    items = [html.Div([html.Dt(_(name)), html.Dd(_(cell))]) for name, cell in cells if cell.en != MISSING]
    cautions = scenario.say(quota.reference_rate.cautions) if quota.reference_rate else []
    listed = [html.Dl(items, className="risks"), [caution(context.write(words)) for words in cautions]]
    return [html.H2(_("If the rule’s TAC is caught")), listed] if items else None


def _years_ahead(context: StockContext, said: Sequence[str]) -> Content:
    """With those of its warnings that have not been `said` above."""
    _ = context.translator
    if (found := advisable_plan(context)) is None:
        return None
    outlook, plan = found
    projection = outlook.project(plan)
    rows: list[Row] = [
        [year.year, TONNES(year.catch_t), CHANCE(year.limit_risk), CHANCE(year.upper_risk)]
        for year in projection.years[:_YEARS_AHEAD]
    ]
    headings = [
        Message("Fishery"),
        Message("Average catch"),
        Message("Chance of ending below the limit (LRP)"),
        Message("Chance of ending below the upper reference (USR)"),
    ]
    title = _("If the rule is followed each year") if plan == THE_RULE else _(labelled(Message("Plan"), plan.words))
    return [
        html.H2([title, " ", provenance_badge(_, outlook.provenance)]),
        table(context.write, DataTable(headings, rows), title),
        [caution(words) for words in map(_.text, outlook_warnings(outlook, [projection])) if words not in said],
        small_print(_(track_record_sentence(outlook, track_record(outlook)))),
    ]


def _basis(context: StockContext) -> Content:
    _ = context.translator
    scenario = context.scenario
    rule = context.rule
    dated = () if scenario.stands_in else (both_years(scenario.year) if rule.looks_ahead else scenario.year,)
    provenance = advice_provenance(context)
    said = [_("{sentence}. {rest}", sentence=(rule.name, *dated), rest=""), context.write(answer.basis_line(context))]
    return [small_print([said, " ", _(provenance), "."]), source_line(context.write, [rule.source])]


def _code(context: StockContext) -> Content:
    """Only of an address at which a harvester would find these same figures."""
    _ = context.translator
    if not context.shared_origin or context.private or context.refit or context.held:
        return None
    query = {**query_of(context.scenario, context.query.given), "lang": _.language}
    link = context.shared_origin + context.link("sandbox", query | {"digest": context.scenario.link_digest})
    if len(link) > _LONGEST_LINK:
        return None
    image = segno.make_qr(link).svg_data_uri(light="white", omitsize=True)
    words = small_print([_("Scan this to try your own figures."), html.Br(), context.shared_origin])
    return html.Div([Native("img", alt=_("QR code of the link"), src=image), words], className="handout-code")
