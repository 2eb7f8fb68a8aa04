"""A scenario as a record holds it, and the same scenario on other data."""

import math
import re
from collections.abc import Container, Mapping

from pafdash.advice.catalogue import advice_years
from pafdash.advice.light_settings import COLOURINGS, LIGHT_PARAMETERS, SUMMARIES
from pafdash.advice.query import PageSetting
from pafdash.advice.scenario import Scenario, parameter_names, read_scenario
from pafdash.advice.wording import answer_notes, labelled, role_notice, warnings_about
from pafdash.locale import LANGUAGES, translator
from pafdash.meeting.record import Pin, Result, ShownInput
from pafdash.messages import NUMBER, RATE, InputError, Message, Text, Wording
from pafdash.packs.stock import Stock
from pafdash.policy.evaluation import Evaluation
from pafdash.policy.zones import zone_name
from pafdash.rules import terms
from pafdash.rules.custom import RULE_FILE, read_design
from pafdash.rules.inputs import FLIP, FLIPS, Input
from pafdash.rules.parameters import HELD, Parameters

_FIGURE = re.compile(r"−?\d+(?:[.,]\d+)*")


def in_both(wording: Wording, evaluate: Evaluation | None = None) -> Text:
    each = (translator(language) for language in LANGUAGES)
    return Text(*((_.evaluating(evaluate) if evaluate else _).text(wording) for _ in each))


def query_of(scenario: Scenario, accepted: Mapping[str, str], *also: str) -> dict[str, str]:
    """Its own parameters, with the year and rule spelt out, since their defaults move with the data.

    Any parameters named in `also` follow, where they are given.
    """
    selected = {"unit": scenario.unit.id, "year": str(scenario.year), "rule": scenario.rule.id}
    names = (*parameter_names(scenario.stock, scenario.rule), *LIGHT_PARAMETERS, "hold")
    query = {name: text for name, text in selected.items() if text}
    query |= {name: text for name, text in accepted.items() if name in names}
    return query | {name: accepted[name] for name in also if name in accepted}


def shown_query(scenario: Scenario, accepted: Mapping[str, str]) -> dict[str, str]:
    """What a presenter shows: the scenario on its data, with any figures that the address adds to the options."""
    return query_of(scenario, accepted, HELD, PageSetting.OPTIONS.value)


def place_of(scenario: Scenario) -> Text:
    return in_both((scenario.stock.manifest.short_name, *([scenario.unit.name] if scenario.unit.id else [])))


def result_of(scenario: Scenario, accepted: Mapping[str, str]) -> Result:
    rule = scenario.rule
    evaluate = scenario.evaluate
    said = [*scenario.say(rule.presentation.sentence), *filter(None, [role_notice(scenario)])]
    sentences = [in_both(words, evaluate) for words in said]
    inputs = {
        entry.name: ShownInput(
            label=in_both(
                labelled(Message("Reversed"), _flipped(scenario, entry)) if entry.section == FLIPS else entry.label
            ),
            value=in_both(_shown(entry, evaluate)),
            moved=evaluate.holds(entry.moved),
            derived=entry.fallback is not None and math.isnan(evaluate(entry.value)),
        )
        for entry in rule.settable.values()
    }
    for name, (label, value) in _settings(scenario, accepted).items():
        inputs[name] = ShownInput(label=in_both(label), value=in_both(value), moved=name in accepted)
    undated = scenario.stands_in and scenario.year in advice_years(scenario.stock, scenario.unit)
    return Result(
        year=None if undated else scenario.year,
        zone=zone_name(evaluate(rule.zone)),
        provenance=scenario.provenance,
        rule=in_both(rule.name),
        in_force=role_notice(scenario) is None,
        answer_name=in_both(rule.answer_name),
        answer=in_both(tuple(scenario.say(answer_notes(rule))), evaluate),
        rate_name=in_both(terms.REMOVAL_RATE if rule.looks_ahead else Message("Target removal rate")),
        rate=in_both(RATE(evaluate(rule.removal_rate)) if rule.gives_rate else ""),
        sentence=Text(" ".join(each.en for each in sentences), " ".join(each.fr for each in sentences)),
        warnings=tuple(in_both(words, evaluate) for words in warnings_about(scenario)),
        inputs=inputs,
    )


def moved_inputs(result: Result, among: Container[str] | None = None) -> tuple[Wording, ...]:
    """Each with its value. `among` limits them by name."""
    moved = (each for name, each in result.inputs.items() if each.moved and (among is None or name in among))
    return tuple(Message("{name} {measure}", name=each.label, measure=each.value) for each in moved)


def rule_named(result: Result) -> Wording:
    return result.rule if result.in_force else Message("{rule} (not in force)", rule=result.rule)


def basis_of(result: Result) -> Wording:
    """What sets its scenario apart: the year, the rule and any inputs that were moved."""
    dated = [Message("{year} figures", year=result.year)] if result.year else []
    return (*dated, rule_named(result), *moved_inputs(result))


def result_on(stock: Stock, query: Mapping[str, str], this_year: int) -> Result | Message:
    """Or else why this stock cannot give one."""
    try:
        return result_of(read_scenario(stock, Parameters(query.items()), this_year=this_year), query)
    except InputError as error:
        return error.message


def later_result(pin: Pin, then: Stock, today: Stock) -> tuple[Result, tuple[Wording, ...]] | None:
    """The pin's rule and settings on a year that has been added since, with that year's own figures.

    It comes with what the pin had moved that belongs to its own year, such as a cut for bias, and so is left out.
    """
    if pin.unit not in today.units or pin.unit not in then.units:
        return None
    latest, known = (max(each.complete_years(each.units[pin.unit]), default=0) for each in (today, then))
    if latest <= known:
        return None
    scenario = read_scenario(today, Parameters({**pin.query, "year": str(latest)}.items(), lenient=True))
    yearly = {entry.name for entry in scenario.rule.inputs if entry.yearly} | {"demo", "hold"}
    lasting = {name: text for name, text in pin.query.items() if name not in yearly}
    found = result_on(today, lasting | {"year": str(latest)}, latest)
    return (found, moved_inputs(pin.result, yearly)) if isinstance(found, Result) else None


def same_advice(one: Result, other: Result) -> bool:
    """As shown, though not in its wording, which a later version may improve."""
    return one.zone == other.zone and all(
        _FIGURE.findall(first.en) == _FIGURE.findall(second.en)
        for first, second in ((one.answer, other.answer), (one.rate, other.rate))
    )


def _settings(scenario: Scenario, accepted: Mapping[str, str]) -> dict[str, tuple[Wording, Wording]]:
    """The label and value of each parameter that is no input of the rule's."""
    found: dict[str, tuple[Wording, Wording]] = {}
    lights = scenario.lights
    curve = scenario.rule.presentation.curve
    design = read_design(Parameters(accepted.items(), lenient=True))
    if design and scenario.rule.file:
        steps = scenario.rule.file.steps
        formulas = "; ".join(f"{name} = {entry.formula}" for name, entry in steps.items())
        found[RULE_FILE] = Message("Formulas"), formulas
    elif design and curve:
        corners = tuple(
            Message("{rate} at {level}", rate=RATE(rate), level=curve.axis.format(level))
            for level, rate in design.corners
        )
        found["corners"] = Message("Corners"), corners
    if scenario.stock.manifest.lights.baseline:
        named: dict[str, tuple[Wording, Wording]] = {
            "baseline": (Message("Compared with"), "{}–{}".format(*lights.baseline)),
            "lower_percentile": (Message("Lower percentile"), NUMBER(lights.percentiles[0])),
            "upper_percentile": (Message("Upper percentile"), NUMBER(lights.percentiles[1])),
            "summary": (Message("Summary rows"), SUMMARIES[lights.summary]),
            "colour_by": (Message("Colours"), COLOURINGS[lights.colour_by]),
        }
        found |= {
            name: (Message("{value} ({term})", value=Message("Lights"), term=label), value)
            for name, (label, value) in named.items()
        }
    return found


def _flipped(scenario: Scenario, entry: Input) -> Wording:
    return scenario.unit.series[entry.name.removeprefix(f"{FLIP}.")].name


def _shown(entry: Input, evaluate: Evaluation) -> Wording:
    value = evaluate(entry.value)
    if math.isnan(value) and entry.fallback is not None:
        value = evaluate(entry.fallback)
    if math.isnan(value):
        return Message("none")
    if entry.section == FLIPS:
        return Message("Yes") if value else Message("No")
    return [*entry.choices.values()][int(value)] if entry.choices else entry.format(value)
