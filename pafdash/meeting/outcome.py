"""What a record says was decided, and the figures that it could have been."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

from pafdash.advice.scenario import Scenario, read_scenario
from pafdash.advice.wording import labelled
from pafdash.meeting.record import BY_RULE, Decision, Figure, FloorOption, OptionTable, Pin, Place, Record
from pafdash.meeting.results import basis_of, in_both, result_of, same_advice
from pafdash.meeting.weighing import FIGURE_NAMES, figure_for, kind_of, usual_options, weigh
from pafdash.messages import InputError, Message, Text, Wording
from pafdash.packs.stock import Stock
from pafdash.rules.parameters import Parameters

DECIDED = Message("The decision")
PROPOSED = Message("Figure proposed")


@dataclass(frozen=True)
class Outcome:
    """A decision's own figure, with the scenario that it rests on."""

    name: Wording  # of the figure
    shown: Text
    pin: Pin | None
    risks: OptionTable | None  # with the one row

    @property
    def headline(self) -> Message:
        return labelled(self.name, self.shown)


def outcome_of(record: Record, decision: Decision) -> Outcome | None:
    """None for a decision in words alone. With no figure of its own, it takes the one that its pin put forward."""
    pin = record.chosen_pin(decision.about)
    if isinstance(decision.figure, Figure):
        return Outcome(FIGURE_NAMES[decision.figure.kind], decision.figure.shown, pin, decision.risks)
    if pin is None:
        return None
    return pin_outcome(record, pin, by_rule=decision.figure == BY_RULE)


def figure_decided(record: Record, scenario: Scenario, query: Mapping[str, str]) -> Figure | None:
    """If the decision was weighed in this very scenario."""
    decision = record.decision_about((scenario.stock.id, scenario.unit.id))
    outcome = decision and outcome_of(record, decision)
    risks = outcome and outcome.risks
    if not risks or risks.digest != scenario.stock.digest:
        return None
    return risks.rows[0].figure if risks.basis == in_both(basis_of(result_of(scenario, query))) else None


def pin_outcome(record: Record, pin: Pin, by_rule: bool = False) -> Outcome:
    """What choosing this pin decides: its proposer's figure if there is one, and otherwise its rule's."""
    pin = completed_pin(record, pin)
    name: Wording = pin.result.answer_name
    shown = pin.result.answer
    if pin.proposed and not by_rule:
        name = FIGURE_NAMES[pin.figure.kind] if pin.figure else name
        shown = pin.proposed
    return Outcome(name, shown, pin, pin.options and pin.options.only(shown))


def figure_choices(record: Record, about: Place, stocks: Mapping[str, Stock]) -> dict[str, tuple[Wording, Figure]]:
    """Every figure that a decision may take besides its rule's, by its key, with where it comes from."""
    found: list[tuple[Wording, Figure | None]] = []
    for option in record.options_about(about):
        found.append((proposer_of(option), completed_option(record, option, stocks).figure))
    for pin in record.pins_about(about):
        if pin.proposed:
            found.append((pin.title, completed_pin(record, pin).figure))
    chosen = record.chosen_pin(about)
    usual = chosen and completed_pin(record, chosen).options
    if usual:
        found += [(row.label, row.figure) for row in usual.rows if row.figure.shown != usual.answer]
    decision = record.decision_about(about)
    if decision and isinstance(decision.figure, Figure):
        found.append((DECIDED, decision.figure))
    choices: dict[str, tuple[Wording, Figure]] = {}
    for source, figure in found:
        if figure:
            choices.setdefault(figure.key, (source, figure))
    return choices


def proposer_of(option: FloorOption) -> Message:
    return Message("Proposed by {name}", name=option.proposer) if option.proposer else Message("From the floor")


def pinned_scenario(record: Record, pin: Pin) -> Scenario:
    """On the data that it was pinned with. Raises `InputError` if this version cannot read it."""
    this_year = int(pin.query["year"]) if pin.query.get("year", "").isdecimal() else 0
    return read_scenario(record.data[pin.data].stock, Parameters(pin.query.items()), this_year=this_year)


def pin_options(
    scenario: Scenario, query: Mapping[str, str], proposed: Figure | None, private: bool
) -> OptionTable | None:
    """The options table that a pin keeps."""
    return weigh(scenario, query, [*usual_options(scenario), *([(PROPOSED, proposed)] if proposed else [])], private)


def weighed_on(record: Record, pin: Pin, figures: Sequence[tuple[Wording, Figure]]) -> OptionTable | None:
    """Other scenarios' figures in this pin's. None if this version does not work the pin out as the room saw it."""
    with suppress(InputError):
        scenario = pinned_scenario(record, pin)
        if same_advice(result_of(scenario, pin.query), pin.result):
            found = weigh(scenario, pin.query, figures, record.data[pin.data].private)
            return found and found.as_reworked()
    return None


def completed_pin(record: Record, pin: Pin) -> Pin:
    """Format 1 kept no risks, and a proposed figure only as words. They are worked out on the pin's own data."""
    if pin.options:
        return pin
    with suppress(InputError):
        scenario = pinned_scenario(record, pin)
        figure = _read_figure(scenario, pin.proposed) if pin.proposed else None
        options = pin_options(scenario, pin.query, figure, record.data[pin.data].private)
        return pin.model_copy(update={"figure": figure, "options": options and options.as_reworked()})
    return pin


def completed_option(record: Record, option: FloorOption, stocks: Mapping[str, Stock]) -> FloorOption:
    """Format 1 kept only an option's number. It is weighed on a pin of its year, or else on today's data."""
    if option.risks:
        return option
    with suppress(InputError):
        found = _scenario_for(record, option, stocks)
        if found and kind_of(found[0].rule):
            scenario, query = found
            figure = option.figure or figure_for(scenario.rule, option.value)
            risks = weigh(scenario, query, [(proposer_of(option), figure)])
            return option.model_copy(update={"figure": figure, "risks": risks and risks.as_reworked()})
    return option


def _scenario_for(
    record: Record, option: FloorOption, stocks: Mapping[str, Stock]
) -> tuple[Scenario, Mapping[str, str]] | None:
    pins = [*filter(None, [record.chosen_pin(option.about)]), *record.pins_about(option.about)]
    for pin in pins:
        if pin.query.get("year") == str(option.year):
            return pinned_scenario(record, pin), pin.query
    stock = stocks.get(option.stock) or next((record.data[pin.data].stock for pin in pins), None)
    if stock is None:
        return None
    query = {"year": str(option.year)} | ({"unit": option.unit} if option.unit else {})
    return read_scenario(stock, Parameters(query.items())), query


def _read_figure(scenario: Scenario, shown: Text) -> Figure | None:
    """The figure that is written so, if there is one: a span or a score is not."""
    digits = shown.en.replace("−", "-").replace(",", "").rstrip("%t\u00a0")
    with suppress(ValueError):
        figure = figure_for(scenario.rule, float(digits))
        if figure.shown == shown and figure.kind == kind_of(scenario.rule):
            return figure
    return None
