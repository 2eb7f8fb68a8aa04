"""Before anything is saved: how a table was read, what would change, and the advice that would follow."""

from collections.abc import Sequence

from dash import html

from pafdash.advice.status import latest_scenario
from pafdash.advice.wording import answer_notes
from pafdash.editing.drafts import Review, choices_in
from pafdash.editing.matching import IGNORED, NEW, NEW_DIRECTIONS, OF_THE_STOCK, Match
from pafdash.editing.proposal import PendingChanges, state_of
from pafdash.locale import Translator
from pafdash.messages import ROUND_RATE, Format, Message, Wording, excerpt, year_spans
from pafdash.packs.changes import SavedValue
from pafdash.packs.stock import Observation, Stock
from pafdash.policy.zones import zone_name
from pafdash.rules import terms
from pafdash.rules.parameters import EDIT_PREFIX
from pafdash.tables.headings import MASS_T
from pafdash.views.components import forms
from pafdash.views.components.badges import zone_badge
from pafdash.views.components.fields import options
from pafdash.views.components.layout import caution, link_button, side_by_side, small_print, text_card
from pafdash.views.components.table import Row, table
from pafdash.views.context import StockContext
from pafdash.views.figures.chart import DataTable
from pafdash.views.markup import Content, Native
from pafdash.views.pages.data.entry import LIMITS_LABEL, limit_levels
from pafdash.views.pages.data.outlook import outlook_effect
from pafdash.views.writer import Writer

_MOST_ROWS = 300
_MOST_WARNINGS = 8


def preview_card(context: StockContext, found: Review) -> Content:
    _ = context.translator
    content = [
        html.H2(_("Check it before saving")),
        forms.refusal(context, found.error) if found.error else None,
        _mapping(context, found.matches) if found.matches else None,
        assumed(_, found.notes),
        outlook_effect(context, found),
        _proposal(context, found.proposal) if found.proposal else None,
    ]
    return text_card(content, id="preview")


def assumed(_: Translator, notes: Sequence[Message]) -> Content:
    return html.Ul([html.Li(_(note)) for note in notes], className="small assumed") if notes else None


def outcome(_: Translator, stock: Stock, unit_id: str | None) -> Content:
    """The advice from the latest year, with its zone."""
    if not stock.complete_years(unit := stock.units[unit_id]):
        return html.Span(_("No year has a value for every status indicator."))
    scenario = latest_scenario(stock, unit)
    rule = scenario.rule
    write = Writer(_.evaluating(scenario.evaluate))
    name = (
        Message("{name} for {year}, by the rule", name=rule.answer_name, year=scenario.year + 1)
        if rule.looks_ahead
        else Message("{name}, {year}", name=rule.answer_name, year=scenario.year)
    )
    answer = Message("{name}: {value}", name=name, value=tuple(scenario.say(answer_notes(rule))))
    return html.Span([write(answer, bold=True), " ", zone_badge(_, zone_name(scenario.evaluate(rule.zone)))])


def _mapping(context: StockContext, matches: Sequence[Match]) -> Content:
    _ = context.translator
    manifest = context.manifest
    targets: dict[str, Wording] = {IGNORED: Message("Leave it out"), NEW: Message("A new indicator")}
    targets |= {
        name: Message("A new indicator, where more is worse")
        if worse
        else Message("A new indicator, where more is better")
        for name, worse in NEW_DIRECTIONS.items()
    }
    targets |= {name: entry.name for name, entry in manifest.series.items()} | OF_THE_STOCK

    def menu(name: str, choices: dict[str, Wording], current: str, label: Wording) -> Native:
        return Native(
            "select",
            options(_, choices, current),
            id=f"choice-{name}",
            data_param=EDIT_PREFIX + name,
            data_reload=True,
            aria_label=_.text(label),
        )

    rows: list[Row] = []
    for place, match in enumerate(matches):
        wanted = manifest.series[match.series].measure_id if match.series in manifest.series else ""
        name = excerpt(match.found.name, 80)
        measures = [*MASS_T] if wanted in MASS_T else ["%", "fraction"] if wanted in ("%", "fraction") else []
        current = match.measure or wanted
        unit = (
            menu(
                f"measure.{place}",
                {each: excerpt(each) for each in (current, *measures)},
                current,
                (name, Message("Unit of measure")),
            )
            if measures
            else excerpt(match.measure) or "—"
        )
        rows.append(
            [
                name,
                year_spans(year for _area, year in match.found.points)[-3:],
                menu(f"column.{place}", targets, match.series, (name, Message("Goes to"))),
                unit,
            ]
        )
    headings = [Message("Column"), Message("Years"), Message("Goes to"), Message("Written in")]
    level = choices_in(context.query.given).get("limits", "")
    has_limits = any(point.lower < point.upper for match in matches for point in match.found.points.values())
    chosen_limits = any(match.series in OF_THE_STOCK for match in matches)
    levels = forms.labelled(_, LIMITS_LABEL, menu("limits", limit_levels(level), level, LIMITS_LABEL))
    return [
        html.Div(
            table(context.write, DataTable(headings, rows), _("How the table was read"), stacks=True),
            className="mapping long",
        ),
        html.Div(levels, className="form-grid") if has_limits or chosen_limits or level else None,
    ]


def _proposal(context: StockContext, proposal: PendingChanges) -> Content:
    _ = context.translator
    cancel = link_button(context.translator(Message("Cancel")), context.link("data"))
    if proposal.changes.empty:
        return [
            html.P(_("This changes nothing: the stock already holds every figure that was read.")),
            side_by_side(cancel),
        ]
    rows = [*_point_rows(proposal), *(_value_row(proposal, value) for value in proposal.changes.values[:_MOST_ROWS])]
    warnings = proposal.warnings()
    unit_id = context.unit.id
    touched = [value.unit for value in proposal.changes.values]
    unit_id = unit_id if unit_id in touched or not touched else touched[0]
    place: tuple[Wording, ...] = (proposal.stock.units[unit_id].name,) if unit_id else ()
    save = forms.posting(
        context,
        context.link("data/save", context.query.given),
        [forms.submit(_("Save")), cancel],
        {"state": state_of(proposal.stock)},
        className="row",
    )
    count = len(proposal.changes.values)
    return [
        html.Div(
            table(
                context.write,
                DataTable([Message("Quantity"), Message("Now"), Message("After saving")], rows),
                _("Changes"),
            ),
            className="long",
        ),
        small_print(_("The first {shown} of {count} changes are listed.", shown=_MOST_ROWS, count=count))
        if count > _MOST_ROWS
        else None,
        [caution(context.write(warning)) for warning in warnings[:_MOST_WARNINGS]],
        caution(_("More figures look as far out: {count}.", count=len(warnings) - _MOST_WARNINGS))
        if len(warnings) > _MOST_WARNINGS
        else None,
        [
            html.P([html.Strong(f"{_.text((*place, label))}. "), outcome(_, stock, unit_id)], className="zone-table")
            for label, stock in ((Message("Now"), proposal.stock), (Message("After saving"), proposal.result))
        ],
        save,
    ]


def _value_row(proposal: PendingChanges, value: SavedValue) -> list[Wording]:
    unit = proposal.result.units[value.unit]
    series = unit.series[value.series]
    shown = Format(6, series.entry.measure, trim=True)

    def figure(found: Observation | None) -> Wording:
        if found is None:
            return Message("no value")
        limits = found.interval and Message(
            "{low} to {high}", low=shown.bare()(found.interval.lower), high=shown.bare()(found.interval.upper)
        )
        return Message("{value} ({term})", value=shown(found.value), term=limits) if limits else shown(found.value)

    name: Wording = (series.name, *([unit.name] if unit.id else []), value.year)
    return [name, figure(proposal.before(value)), figure(series.observations.get(value.year))]


def _point_rows(proposal: PendingChanges) -> list[list[Wording]]:
    rows: list[list[Wording]] = []
    for points in proposal.changes.points:
        both = [
            stock.units[points.unit or stock.manifest.default_unit].series[points.series]
            for stock in (proposal.stock, proposal.result)
        ]
        figures = [
            tuple(
                map(
                    Format(6, each.entry.measure, trim=True),
                    each.reference_points.points if each.reference_points else (),
                )
            )
            for each in both
        ]
        rows.append([(both[0].name, Message("LRP and USR")), *figures])
    if proposal.changes.removal_reference:
        rates = (stock.manifest.status.removal_reference or 0 for stock in (proposal.stock, proposal.result))
        rows.append([terms.REMOVAL_REFERENCE, *map(ROUND_RATE, rates)])
    return rows
