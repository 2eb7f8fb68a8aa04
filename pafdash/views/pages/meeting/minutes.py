"""The minutes: the whole meeting on one page, across stocks, from the record alone."""

from collections.abc import Iterable

from dash import html

from pafdash.advice.wording import DISCLAIMER, labelled
from pafdash.locale import Translator
from pafdash.meeting.outcome import completed_option, completed_pin, outcome_of, pin_outcome, proposer_of, weighed_on
from pafdash.meeting.proposals import option_figure
from pafdash.meeting.record import Figure, FloorOption, OptionTable, Pin, Place, Record
from pafdash.meeting.results import basis_of, in_both
from pafdash.messages import MISSING, Message, Text, Wording
from pafdash.version import __version__
from pafdash.views.components.layout import caution, small_print
from pafdash.views.components.notices import nothing
from pafdash.views.components.table import Row, table
from pafdash.views.context import PageContext
from pafdash.views.figures.chart import DataTable
from pafdash.views.markup import Content, Native
from pafdash.views.pages.meeting import deciding, pinned
from pafdash.views.writer import Writer

PAGE_PATH = "meeting/minutes"
FILE_PATH = "meeting/minutes.html"


def title_of(record: Record) -> Wording:
    return labelled(Message("Minutes"), record.title) if record.title else Message("Minutes")


def minutes(context: PageContext, record: Record) -> Content:
    _ = context.translator
    places = record.places
    began = _("The record was started on {day} (UTC).", day=record.started[:10]) if record.started else ""
    partial = _("This copy leaves out anything that is not shared with the room.")
    translated = _("The French text is model-translated.") if _.language == "fr" else ""
    made = _("Made on {day}.", day=context.today.isoformat())
    return [
        html.H1(_(title_of(record))),
        small_print([began, " ", None if context.is_owner else partial, " ", _(DISCLAIMER)]),
        _summary(_, record) if places else nothing(_("Nothing has been recorded yet.")),
        [_chapter(context, record, about, name) for about, name in places.items()],
        small_print([made, f" pafdash {__version__}. ", translated]),
    ]


def _summary(_: Translator, record: Record) -> Content:
    rows: list[Row] = []
    for about, name in record.places.items():
        decision = record.decision_about(about)
        outcome = decision and outcome_of(record, decision)
        if not outcome:
            in_words = decision and decision.decision
            rows.append([name, Message("In words, below") if in_words else Message("No decision recorded"), MISSING])
            continue
        by_rule = deciding.rule_beside(_, outcome)
        beside = Native("div", by_rule) if by_rule else MISSING
        rows.append([name, Native("strong", _(outcome.headline)), beside])
    data = DataTable([Message("Stock"), Message("Decision"), Message("Rule")], rows)
    return html.Div(table(Writer(_), data, _("Decisions"), stacks=True), className="wordy zone-table", id="decisions")


def _chapter(context: PageContext, record: Record, about: Place, name: Text) -> Content:
    _ = context.translator
    decision = record.decision_about(about)
    pins = [completed_pin(record, pin) for pin in record.pins_about(about)]
    options = [completed_option(record, each, context.catalogue.stocks) for each in record.options_about(about)]
    # A phone's proposal that was both pinned and added has one id, and is listed once.
    added = {option.id for option in options}
    items: dict[str, Pin | FloorOption] = {option.id: option for option in options}
    items |= {pin.id: pin for pin in pins}
    in_order = sorted(items.values(), key=lambda item: item.time)
    proposed = [_proposed(_, record, item, item.id in added) for item in in_order]
    tables = _tables(record, about, pins, options)
    groups = _by_scenario(tables)
    notes = dict.fromkeys(_(note) for each in tables for note in each.notes)
    content = [
        html.H2(_(name)),
        deciding.decision_text(_, record, decision) if decision else nothing(_("No decision recorded")),
        [html.H3(_("Who proposed what")), html.Ul(proposed, className="plain-list proposed")] if proposed else None,
        html.H3(_("Options and their risks")) if groups else None,
        [deciding.weighed_together(_, group, _(labelled(name, number))) for number, group in enumerate(groups, 1)],
        [small_print(note) for note in notes],
    ]
    return html.Section(content, className="chapter")


def _proposed(_: Translator, record: Record, item: Pin | FloorOption, added: bool) -> Content:
    in_options = _("Added to the options.") if added else None
    if isinstance(item, Pin):
        who = item.proposer or _("No name given")
        kept = _("Its scenario was pinned.") if item.title == who else _("Pinned as “{title}”.", title=item.title)
        what = [_(pin_outcome(record, item).headline), ". ", kept, " ", in_options]
        basis: Content = [_.text(basis_of(item.result)), ". ", deciding.rule_gives(_, item.result)]
        warnings = pinned.warnings_of(_, record, item)
    else:
        who = item.proposer or _(proposer_of(item))
        what = [_(option_figure(item, named=True)), ". ", in_options]
        unweighed = [_("{year} figures", year=item.year), ". ", _("Its risks were not recorded.")]
        basis = [_(item.risks.basis), ". ", deciding.rule_gives(_, item.risks)] if item.risks else unweighed
        warnings = ""
    lines = [
        html.P([html.Strong(who), " — ", what]),
        small_print(basis),
        pinned.plan_text(_, item.plan) if isinstance(item, Pin) else None,
        html.P(item.note, className="said") if item.note else None,
        caution(warnings) if warnings else None,
    ]
    return html.Li(lines, className="zone-table")


def _tables(record: Record, about: Place, pins: list[Pin], options: list[FloorOption]) -> list[OptionTable]:
    """All of the chosen scenario's options, those from the floor, and the figure that each pin put forward."""
    decision = record.decision_about(about)
    chosen = next((pin for pin in pins if decision and pin.id == decision.pin), None)
    added = {option.id for option in options if option.risks}
    by_year = [(str(option.year), option.risks) for option in options]
    for pin in pins:
        if pin.id not in added:
            put_forward = pin_outcome(record, pin).risks
            by_year.append((pin.query.get("year", ""), put_forward and _labelled(put_forward, pin.title)))
    tables = [found for _year, found in by_year]
    tables += [_usual_part(pin) for pin in pins if pin is not chosen and not pin_outcome(record, pin).risks]
    if chosen:
        rivals = [found for year, found in by_year if found and year == chosen.query.get("year")]
        tables = [_usual_part(chosen), *tables, _on_equal_terms(record, chosen, rivals)]
    tables.append(decision.risks if decision else None)
    return [each for each in tables if each]


def _on_equal_terms(record: Record, chosen: Pin, rivals: list[OptionTable]) -> OptionTable | None:
    """A figure looks safe in a hopeful scenario of its proposer's, so each is weighed in the chosen one too."""
    if chosen.options is None:
        return None
    others = [each for each in rivals if each.scenario != chosen.options.scenario]
    figures: list[tuple[Wording, Figure]] = [(row.label, row.figure) for each in others for row in each.rows]
    return weighed_on(record, chosen, figures) if figures else None


def _usual_part(pin: Pin) -> OptionTable | None:
    """Its options without its proposer's figure, which is the last."""
    if pin.options and pin.figure and pin.options.rows[-1].figure == pin.figure:
        usual = pin.options.rows[:-1]
        return pin.options.model_copy(update={"rows": usual}) if usual else None
    return pin.options


def _labelled(found: OptionTable, label: Wording) -> OptionTable:
    rows = tuple(row.model_copy(update={"label": in_both(label)}) for row in found.rows)
    return found.model_copy(update={"rows": rows})


def _by_scenario(tables: Iterable[OptionTable]) -> list[list[OptionTable]]:
    groups: dict[object, list[OptionTable]] = {}
    for each in tables:
        groups.setdefault(each.scenario, []).append(each)
    return list(groups.values())
