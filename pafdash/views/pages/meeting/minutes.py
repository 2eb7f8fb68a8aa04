"""The minutes: the whole meeting on one page, across stocks, from the record alone."""

from collections.abc import Iterable

from dash import html

from pafdash.advice.wording import DISCLAIMER, labelled
from pafdash.locale import Translator
from pafdash.meeting.outcome import completed_option, completed_pin, outcome_of, pin_outcome, proposer_of
from pafdash.meeting.proposals import option_figure
from pafdash.meeting.record import FloorOption, OptionTable, Pin, Place, Record
from pafdash.meeting.results import basis_of, in_both
from pafdash.messages import MISSING, Message, Text, Wording
from pafdash.version import __version__
from pafdash.views.components.layout import caution, small_print
from pafdash.views.components.notices import nothing
from pafdash.views.components.table import Row, table
from pafdash.views.context import PageContext
from pafdash.views.figures.chart import DataTable
from pafdash.views.markup import Content, Native
from pafdash.views.pages.meeting import deciding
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
        by_rule = outcome.pin.result if outcome.pin else outcome.risks
        beside = Native("span", deciding.rule_gives(_, by_rule)) if by_rule else MISSING
        rows.append([name, Native("strong", _(outcome.headline)), beside])
    data = DataTable([Message("Stock"), Message("Decision"), Message("Rule")], rows)
    return html.Div(table(Writer(_), data, _("Decisions"), stacks=True), className="wordy zone-table", id="decisions")


def _chapter(context: PageContext, record: Record, about: Place, name: Text) -> Content:
    _ = context.translator
    decision = record.decision_about(about)
    pins = [completed_pin(record, pin) for pin in record.pins_about(about)]
    options = [completed_option(record, each, context.catalogue.stocks) for each in record.options_about(about)]
    items: list[Pin | FloorOption] = [*pins, *options]
    proposed = [_proposed(_, record, item) for item in sorted(items, key=lambda item: item.time)]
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


def _proposed(_: Translator, record: Record, item: Pin | FloorOption) -> Content:
    if isinstance(item, Pin):
        who = item.proposer or _("No name given")
        what = [_(pin_outcome(record, item).headline), ". ", _("Pinned as “{title}”.", title=item.title)]
        basis: Content = [_.text(basis_of(item.result)), ". ", deciding.rule_gives(_, item.result)]
        warnings = " ".join(map(_, (*record.data[item.data].notices, *item.result.warnings)))
    else:
        who = item.proposer or _(proposer_of(item))
        what = [_(option_figure(item, named=True)), ". ", _("Added to the options.")]
        unweighed = [_("{year} figures", year=item.year), ". ", _("Its risks were not recorded.")]
        basis = _(item.risks.basis) if item.risks else unweighed
        warnings = ""
    lines = [
        html.P([html.Strong(who), " — ", what]),
        small_print(basis),
        html.P(item.note, className="said") if item.note else None,
        caution(warnings) if warnings else None,
    ]
    return html.Li(lines, className="zone-table")


def _tables(record: Record, about: Place, pins: list[Pin], options: list[FloorOption]) -> list[OptionTable]:
    """All of the chosen scenario's options, the figure that each pin put forward, and those from the floor."""
    decision = record.decision_about(about)
    tables = [_usual_part(pin) for pin in pins if decision and pin.id == decision.pin]
    for pin in pins:
        put_forward = pin_outcome(record, pin).risks
        tables.append(_labelled(put_forward, pin.title) if put_forward else _usual_part(pin))
    tables += [option.risks for option in options]
    tables.append(decision.risks if decision else None)
    return [each for each in tables if each]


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
        groups.setdefault((each.basis, each.digest, each.answer, each.headings), []).append(each)
    return list(groups.values())
