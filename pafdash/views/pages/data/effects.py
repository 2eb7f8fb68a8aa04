"""All that a save, an undo or a redo would do: to the advice first, then to each series and each figure."""

from collections.abc import Sequence
from itertools import groupby

from dash import html

from pafdash.advice.scenario import Scenario
from pafdash.advice.status import latest_scenario
from pafdash.advice.wording import answer_notes, labelled
from pafdash.editing.checks import readable
from pafdash.editing.effects import NO_VALUE, AdviceChange, Effects, FigureChange
from pafdash.locale import Translator
from pafdash.messages import MISSING, Format, Message, Wording, year_spans
from pafdash.packs.stock import Observation, Stock, Unit
from pafdash.policy.zones import zone_name
from pafdash.views.components.badges import zone_badge
from pafdash.views.components.layout import folded, small_print
from pafdash.views.components.table import Row, table
from pafdash.views.context import StockContext
from pafdash.views.figures.chart import DataTable
from pafdash.views.markup import Content, Native
from pafdash.views.writer import Writer

NOW = Message("Now")
_KINDS = {"added": Message("Years added"), "replaced": Message("Years replaced"), "removed": Message("Years removed")}
_MOST_UNFOLDED = 12
_ENOUGH_DECIMALS = 3  # a smaller figure, or a smaller change, still gets more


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


def latest_advice(context: StockContext, effects: Effects, after: Message) -> Content:
    """Before and after, for the area that is open, or else the first whose figures change."""
    _ = context.translator
    touched = [change.unit.id for change in effects.figures]
    unit_id = context.unit.id if context.unit.id in touched or not touched else touched[0]
    place = _place(effects.after.units[unit_id])
    return [
        html.P([html.Strong(f"{_.text((*place, label))}. "), outcome(_, stock, unit_id)], className="zone-table")
        for label, stock in ((NOW, effects.before), (after, effects.after))
    ]


def listing(context: StockContext, effects: Effects, after: Message) -> Content:
    """Nothing is left out. A long table scrolls, and the one that has every figure is folded away."""
    _ = context.translator
    settings: list[Row] = [[change.name, change.before, change.after] for change in effects.settings]
    figures = [_figure_row(change) for change in effects.figures]
    brief = len(figures) <= _MOST_UNFOLDED
    headings = [Message("Quantity"), NOW, after]
    if brief:
        changes = _table(context, "changes", Message("Changes"), headings, [*settings, *figures])
    else:
        every = _table(context, "figures", Message("Every figure"), headings, figures, titled=False)
        changes = [
            _table(context, "changes", Message("Changes"), headings, settings),
            _table(
                context, "by-series", Message("By series"), [Message("Series"), *_KINDS.values()], _summary(effects)
            ),
            folded(_("Every figure that changes ({count})", count=Format()(len(figures))), every, id="every-figure"),
        ]
    return [changes, _advice(context, effects.advice, after)]


def spans_by_series(changes: Sequence[FigureChange]) -> list[Message]:
    """A line for each unit and series, with its years."""
    return [
        labelled((*_place(unit), series.name), year_spans(change.year for change in listed))
        for (unit, series), listed in groupby(changes, lambda change: (change.unit, change.series))
    ]


def _summary(effects: Effects) -> list[Row]:
    rows: list[Row] = []
    for (unit, series), group in groupby(effects.figures, lambda change: (change.unit, change.series)):
        changes = list(group)
        spans = [year_spans(change.year for change in changes if change.kind == kind) for kind in _KINDS]
        rows.append([(*_place(unit), series.name), *(years or MISSING for years in spans)])
    return rows


def _advice(context: StockContext, changes: Sequence[AdviceChange], after: Message) -> Content:
    _ = context.translator
    if not changes:
        return small_print(_("No year’s zone or advice changes."))
    rows: list[Row] = [
        [(*_place(change.unit), change.year), _answer(_, change.before), _answer(_, change.after)] for change in changes
    ]
    title = Message("The advice from each year’s figures, where it changes ({count})", count=len(rows))
    return _table(context, "advice", title, [Message("Year"), NOW, after], rows)


def _answer(_: Translator, scenario: Scenario | None) -> Wording | Native:
    if scenario is None:
        return NO_VALUE
    words = _.evaluating(scenario.evaluate).text(tuple(scenario.say(answer_notes(scenario.rule))))
    return Native("span", [words, " ", zone_badge(_, zone_name(scenario.evaluate(scenario.rule.zone)))])


def _figure_row(change: FigureChange) -> Row:
    """A figure whose number stays shows its source, since that is what changes."""
    entry = change.series.entry
    sides = (change.before, change.after)
    values = [side.value for side in sides if side]
    shown = readable(min(map(abs, values)), entry.measure, min(max(entry.decimals, 1), _ENOUGH_DECIMALS)).format
    if len(set(values)) > 1:  # two that differ must not read the same
        shown = shown.beside(sum(values) / 2)
    same_number = len({side and (side.value, side.limits) for side in sides}) == 1

    def figure(found: Observation | None) -> Wording:
        if found is None:
            return NO_VALUE
        aside: Wording | None = found.origin.source.short if same_number else None
        if found.interval and not aside:
            low, high = map(shown.bare(), (found.interval.lower, found.interval.upper))
            aside = Message("{low} to {high}", low=low, high=high)
        return Message("{value} ({term})", value=shown(found.value), term=aside) if aside else shown(found.value)

    return [(change.series.name, *_place(change.unit), change.year), *map(figure, sides)]


def _table(
    context: StockContext, name: str, title: Message, headings: Sequence[Wording], rows: list[Row], titled: bool = True
) -> Content:
    if not rows:
        return None
    words = context.translator(title)
    data = DataTable(headings, rows)
    content = [html.H3(words) if titled else None, table(context.write, data, words, stacks=len(headings) > 3)]
    return html.Div(content, className="long effects zone-table", id=f"effects-{name}")


def _place(unit: Unit) -> tuple[Wording, ...]:
    return (unit.name,) if unit.id else ()
