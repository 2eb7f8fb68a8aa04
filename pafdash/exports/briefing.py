"""The briefing: one file under the headings of DFO's advisory reports, with a sandbox that needs no server."""

import json
from dataclasses import replace

from dash import html

from pafdash.advice.query import PageSetting, query_from
from pafdash.advice.wording import DISCLAIMER, both_years, caveats_of, labelled, step_figure
from pafdash.exports.risks import advisable_plan
from pafdash.meeting.outcome import Outcome, figure_decided, outcome_of, pinned_scenario
from pafdash.meeting.plans import first_tac_t, outlook_query
from pafdash.meeting.proposals import option_words
from pafdash.meeting.results import moved_inputs, place_of, query_of, result_of, same_advice
from pafdash.meeting.weighing import figure_for
from pafdash.messages import InputError, Message, Wording
from pafdash.provenance import PROVENANCE_WORDS
from pafdash.rules.parameters import Parameters
from pafdash.simulation.plans import MOST_PLANS, held_catch
from pafdash.simulation.settings import PLAN, PLAN_SEPARATOR, PREFIX
from pafdash.version import __version__
from pafdash.views.components.badges import provenance_badge
from pafdash.views.components.demo import demo_notice
from pafdash.views.components.layout import caution, folded, small_print
from pafdash.views.components.notices import failure, region_states
from pafdash.views.components.still import still
from pafdash.views.components.table import Row, table
from pafdash.views.context import OWN_SCRIPT, PLOTLY_SCRIPT, StockContext
from pafdash.views.document import held_notes, html_page, page_settings
from pafdash.views.figures.chart import DataTable
from pafdash.views.markup import Content, Native, to_html
from pafdash.views.pages import sandbox, status
from pafdash.views.pages.indicators import lights_in_brief
from pafdash.views.pages.meeting import CHOSEN, deciding, pinned, tools
from pafdash.views.pages.outlook.away import briefing_section
from pafdash.views.pages.sandbox import answer, floor, inputs
from pafdash.views.pages.sandbox.panels import options_table, panels_of
from pafdash.views.pages.status import panels, published
from pafdash.views.pages.status.references import reference_card

DEMO_VALUES = Message("This starts from demo values, since the real ones are not public. They describe no real year.")
_WITHOUT_SCRIPT = (
    ".plot, #main, [data-export] { display: none !important; } ::details-content { content-visibility: visible; }"
    " .figure-foot details { display: block !important; } .figure-foot .table { max-height: none !important; }"
    " @media screen { .figure-foot :is(td, tbody th) { white-space: nowrap; } }"
)


def briefing(context: StockContext) -> bytes:
    """The file's content. Its options, pins and decision come from the context's record."""
    context = floor.read_options(as_briefed(context))
    _ = context.translator
    title = _(labelled(Message("Briefing"), place_of(context.scenario)))
    body = [
        html.H1(title),
        front_matter(context),
        [
            html.Section([html.H2(_(name)), still(content)], className="chapter")
            for name, content in sections(context).items()
            if content
        ],
        _sandbox(context),
    ]
    settings = json.dumps(page_settings(context) | {"offline": True, "region": False})
    own, plotly = (context.assets.scripts[name].decode() for name in (OWN_SCRIPT, PLOTLY_SCRIPT))
    scripts = to_html(Native("script", data_page=settings)).replace("</script>", f"{own}</script>")
    main = to_html(html.Main(body, className="briefing"))
    page = f"{main}<noscript><style>{_WITHOUT_SCRIPT}</style></noscript><script>{plotly}</script>{scripts}"
    return html_page(_, context.assets, title, page).encode()


def sections(context: StockContext) -> dict[Message, Content]:
    """By their titles. The Word draft has them all too."""
    record = context.record
    recorded = status.as_recorded(context)
    pins = record.pins_about(context.place)
    return {
        Message("Status"): _status(recorded),
        Message("Trends"): _trends(recorded),
        Message("Lights"): lights_in_brief(context),
        Message("Stock advice"): _advice(context),
        Message("Options"): _options(context),
        Message("Outlook"): briefing_section(context),
        Message("Pinned scenarios"): pinned.in_groups(context, pins),
        Message("Decision"): whole_decision(context),
        Message("Sources of uncertainty"): uncertainty(context),
        Message("Sources and versions"): sources(context),
    }


def whole_decision(context: StockContext) -> Content:
    decision = context.record.decision_about(context.place)
    return decision and deciding.decision_text(context.translator, context.record, decision)


def outcome_here(context: StockContext) -> Outcome | None:
    decision = context.record.decision_about(context.place)
    return outcome_of(context.record, decision) if decision else None


def departs_from_rule(context: StockContext) -> bool:
    """Whether a figure was decided that is not this scenario's. The rule's must then be named wherever it is meant."""
    outcome = outcome_here(context)
    return outcome is not None and outcome.shown != result_of(context.scenario, context.query.given).answer


def front_matter(context: StockContext, with_risks: bool = False) -> Content:
    """What every file must say before its figures: when it was made, what was decided, and whose data these are."""
    _ = context.translator
    record = context.record
    decision = record.decision_about(context.place)
    pins = record.pins_about(context.place)
    outcome = outcome_here(context)
    written = Message("Made on {day}.", day=context.today.isoformat())
    unread = Message("The meeting record cannot be read, so this briefing lacks its pins, options and decision.")
    data_notes = [*held_notes(context), *(context.refit.notices if context.refit else ())]
    return [
        html.P(record.title, className="headline")
        if record.title and (decision or pins or record.options_about(context.place))
        else None,
        small_print([_(written), " ", _(DISCLAIMER)]),
        failure(_, Message("{first} {second}", first=unread, second=problem))
        if (problem := context.record_problem)
        else None,
        html.P(html.Strong(_("Figure decided"))) if outcome else None,
        decision and deciding.outcome_text(_, record, decision),  # the rule's own figure comes pages before it
        deciding.risks_line(_, outcome) if with_risks else None,
        _unlike_chosen(context),
        [html.P(_.text(note), className="notice") for note in data_notes],
        demo_notice(_, stands_in=False) if context.demo_on else None,
    ]


def as_briefed(context: StockContext) -> StockContext:
    """On the scenario that the decision chose, and on its data, unless the address asks for another."""
    pin = context.record.chosen_pin(context.place)
    given = context.query.given
    names_a_scenario = context.query.part("data", "rule", "inputs").keys() - {"unit"}
    if pin is None or (names_a_scenario and given.get(PageSetting.PANEL) != CHOSEN):
        return context if PREFIX + PLAN in given else _led_by_decision(context)
    try:
        scenario = pinned_scenario(context.record, pin)
    except InputError:  # the briefing then says that it is not on the chosen scenario
        return context
    parameters = Parameters(())
    parameters.accepted.update(pin.query)
    parameters.accepted.update(pin.plan.query if pin.plan else outlook_query(given))
    if PageSetting.OPTIONS in given:
        parameters.accepted[PageSetting.OPTIONS] = given[PageSetting.OPTIONS]
    held = None if pinned.is_current(context, pin) else context.record.data[pin.data]
    query = query_from(parameters, scenario.rule)
    return _led_by_decision(replace(context, scenario=scenario, query=query, held=held, refit=None))


def _led_by_decision(context: StockContext) -> StockContext:
    """An outlook that would open on another catch than the TAC decided opens on that TAC, and then the rule."""
    given = context.query.given
    decided = figure_decided(context.record, context.scenario, given)
    found = advisable_plan(context) if decided and decided.kind == "tac" else None
    if not decided or not found or figure_for(context.rule, first_tac_t(*found)).shown == decided.shown:
        return context
    others = given[PREFIX + PLAN].split(PLAN_SEPARATOR) if PREFIX + PLAN in given else []
    plans = dict.fromkeys([held_catch(decided.value, 1).text, *others][:MOST_PLANS])
    return replace(context, query=replace(context.query, given={**given, PREFIX + PLAN: PLAN_SEPARATOR.join(plans)}))


def _unlike_chosen(context: StockContext) -> Content:
    """A warning, where the advice that follows is not what the decision rests on."""
    _ = context.translator
    pin = context.record.chosen_pin(context.place)
    if pin is None:
        return None
    same_data = context.stock.digest == pin.advice.get("digest")
    if not same_data or query_of(context.scenario, context.query.given) != pin.query:
        return caution(_("The advice, steps and options below are for another scenario than the one that was chosen."))
    if not same_advice(result_of(context.scenario, pin.query), pin.result):
        return caution(_("This version of pafdash works the chosen scenario out differently, as shown below."))
    return None


def _status(context: StockContext) -> Content:
    if context.scenario.stands_in:
        return [status.lead(context), published.zones_card(context), reference_card(context, None)]
    standing = status.shown_status(context)
    return [status.lead(context), status.stack_card(context, standing), reference_card(context, standing)]


def _trends(context: StockContext) -> Content:
    if context.lacks_record:
        return None if context.stock.is_demo and not context.scenario.stands_in else published.catch_cards(context)
    standing = status.shown_status(context)
    return [panels.path_card(context, standing), panels.panel_cards(context, standing)]


def _advice(context: StockContext) -> Content:
    _ = context.translator
    write = context.write
    scenario = context.scenario
    rule = context.rule
    result = result_of(scenario, context.query.given)
    dated = () if scenario.stands_in else (both_years(scenario.year) if rule.looks_ahead else scenario.year,)
    basis: Wording = (rule.name, *dated)
    steps: list[Row] = [
        [
            Message("{value} ({term})", value=step.label, term=step.aside) if step.aside else step.label,
            step_figure(step),
        ]
        for step in rule.steps
        if scenario.evaluate.holds(step.when)
    ]
    moved = moved_inputs(result)
    headline = deciding.rule_gives if departs_from_rule(context) else pinned.summary
    return [
        html.P(_(DEMO_VALUES), className="notice demo")
        if scenario.stands_in and result.provenance == "simulated"
        else None,
        html.P(headline(_, result), className="headline zone-table", id="advice-given"),
        html.P([_("{sentence}. {rest}", sentence=basis, rest=result.sentence), " ", write(answer.basis_line(context))]),
        caution(_("Changed from the record: {names}.", names=moved)) if moved else None,
        table(write, DataTable([Message("Step"), Message("Value")], steps), _("Steps")),
        [caution(_(warning)) for warning in result.warnings],
    ]


def _options(context: StockContext) -> Content:
    _ = context.translator
    notes = [
        html.Div(
            [
                html.H3(_.text(option_words(each, context.year))),
                html.P(each.note, className="said"),
            ],
            className="pin-notes",
        )
        for each in tools.floor_options(context)
        if each.note
    ]
    listed = options_table(context)
    return [listed, notes] if listed else None


def advice_provenance(context: StockContext) -> Message:
    """For the margin of every page. A table or a figure on that page may be better founded, and says so."""
    return labelled(Message("Provenance of the advice"), PROVENANCE_WORDS[context.scenario.provenance])


def uncertainty(context: StockContext) -> Content:
    scenario = context.scenario
    badge = provenance_badge(context.translator, scenario.provenance)
    ranges = [html.Li([context.write(words), " ", badge]) for words in scenario.say(context.rule.presentation.ranges)]
    said = [context.rule.standing, *caveats_of(scenario), *context.rule.readings]
    listed = html.Ul([ranges, [html.Li(context.write(words)) for words in said]])
    return [of_the_rule(context) if ranges else None, listed]


def of_the_rule(context: StockContext) -> Content:
    """Goes before risks or warnings that could be taken for the decision's."""
    if not departs_from_rule(context):
        return None
    figure = result_of(context.scenario, context.query.given).answer
    words = Message("What follows is about the rule’s figure of {figure}, and not the one decided.", figure=figure)
    return html.P(context.translator(words))


def sources(context: StockContext) -> Content:
    _ = context.translator
    manifest = context.manifest
    used = [origin.source for series in context.unit.series.values() for origin in series.origins]
    used += [manifest.sources[fact.source] for fact in manifest.facts]
    used += [manifest.sources[series.reference.source] for series in context.unit.series.values() if series.reference]
    cited = [html.Li(text) for text in dict.fromkeys(_(source.citation) for source in (context.rule.source, *used))]
    versions = _(
        "Made by pafdash {version}, from data with the digest {digest}.",
        version=__version__,
        digest=context.stock.digest,
    )
    translated = _("The French text is model-translated.") if _.language == "fr" else ""
    return [
        html.Ul(cited, className="small"),
        html.P([versions, " ", translated]),
    ]


def _sandbox(context: StockContext) -> Content:
    _ = context.translator
    write = sandbox.live_writer(context)
    more = [
        folded(_(panel.title), controls, className="card")
        for panel in panels_of(context.rule, context.stock)
        if panel.frame and (controls := panel.frame(context, write)) is not None
    ]
    cards = [
        answer.curve_card(context, write),
        inputs.inputs_card(context, write, offline=True),
        answer.steps_card(context, write),
    ]
    content = [
        html.H2(_("Sandbox")),
        small_print(_("It works with no network. What you move here changes nothing above.")),
        answer.answer_bar(context, write, shares=False, heading="p"),
        cards,
        more,
        region_states(_),
        sandbox.script_settings(context, write),
    ]
    return html.Section(content, id="main", className="chapter no-region")
