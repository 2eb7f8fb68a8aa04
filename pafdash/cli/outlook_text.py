"""An outlook as plain text for a terminal."""

import math
from collections.abc import Sequence

from pafdash.advice.scenario import Scenario
from pafdash.advice.wording import both_years, labelled
from pafdash.cli.text import blocks, closing, columns, lines
from pafdash.locale import Translator
from pafdash.messages import CHANCE, PERCENT, TONNES, WHOLE_PERCENT, Format, Message, Wording
from pafdash.simulation.asking import AskedOutlook
from pafdash.simulation.comparing import difference, if_survival_returns, risk_by_catch
from pafdash.simulation.effort import OURS, EffortOutlook
from pafdash.simulation.models.choosing import STANDING_WORDS
from pafdash.simulation.outlook import Outlook, OutlookYear, Projection
from pafdash.simulation.rebuilding import rebuilding_of, years_to_target
from pafdash.simulation.settings import MODEL_WORDS
from pafdash.simulation.summary import last_fishery
from pafdash.simulation.track_record import track_record
from pafdash.simulation.wording import (
    SIMULATED,
    assumptions_of,
    outlook_warnings,
    rebuilding_sentences,
    track_record_sentence,
)

_RISKS = (Message("Below the LRP"), Message("Below the USR"))


def outlook_text(asked: AskedOutlook | EffortOutlook, _: Translator) -> str:
    if isinstance(asked, EffortOutlook):
        return _effort_text(asked, _.evaluating(asked.scenario.evaluate))
    outlook = asked.outlook
    scenario = outlook.scenario
    projections = [outlook.project(plan) for plan in asked.plans]
    other = if_survival_returns(outlook)
    rebuilding = rebuilding_of(outlook)
    heading: list[Wording] = [
        (*_place(scenario), both_years(scenario.year), scenario.rule.name),
        labelled(Message("Model"), (MODEL_WORDS[outlook.model.name], STANDING_WORDS[outlook.standing])),
    ]
    by_catch = [(TONNES(catch_t), *_risks(years[0])) for catch_t, years in risk_by_catch(outlook).items()]
    return blocks(
        lines(heading, _),
        lines(outlook_warnings(outlook, projections), _, bullet="! "),
        *(_plan_text(outlook, other, projection, projections[0], _) for projection in projections),
        lines(rebuilding_sentences(outlook, rebuilding), _) if rebuilding else "",
        columns([(Message("Catch in {year}", year=outlook.first_year), *_RISKS), *by_catch], _),
        lines(assumptions_of(outlook), _, bullet="- "),
        _track_record_text(outlook, _),
        lines(closing(outlook.provenance), _),
    )


def _place(scenario: Scenario) -> tuple[Wording, ...]:
    return (scenario.stock.manifest.name, *([scenario.unit.name] if scenario.unit.id else []))


def _risks(year: OutlookYear) -> tuple[Wording, Wording]:
    return CHANCE(year.limit_risk), CHANCE(year.upper_risk)


def _against(outlook: Outlook, projection: Projection, first: Projection) -> Wording:
    change = difference(projection, first)
    return Message(
        "Compared with {plan}, it gives up {cost} of catch and gains {gain}. Stock after {year}: {stock}.",
        plan=first.plan.words,
        cost=TONNES(change.cost_t),
        gain=TONNES(change.gain_t),
        year=last_fishery(outlook),
        stock=TONNES.with_sign()(change.biomass_t),
    )


def _plan_text(
    outlook: Outlook, other: Outlook | None, projection: Projection, first: Projection, _: Translator
) -> str:
    plan = projection.plan
    rows: list[Sequence[Wording]] = [
        (Message("Fishery"), Message("Catch"), Message("Biomass after it"), Message("90% range"), *_RISKS)
    ]
    for year in projection.years:
        span = Message("{low} to {high}", low=TONNES.bare()(year.biomass_t_lower), high=TONNES(year.biomass_t_upper))
        rows.append((year.year, TONNES(year.catch_t), TONNES(year.biomass_t), span, *_risks(year)))
    notes: list[Wording] = [labelled(Message("Total catch"), TONNES(projection.total_catch_t))]
    if not math.isnan(dollars := outlook.dollars(projection.total_catch_t)):
        notes.append(labelled(Message("Its value in dollars"), Format()(dollars)))
    if plan != first.plan:
        notes.append(_against(outlook, projection, first))
    if (years := years_to_target(outlook, plan)) != 0:
        never = Message("over {value}", value=outlook.most_years)
        notes.append(labelled(Message("Years to the target"), never if years is None else years))
    if other:
        last = other.project(plan).years[-1]
        risks = tuple(labelled(name, risk) for name, risk in zip(_RISKS, _risks(last), strict=True))
        notes.append(Message("If survival returns to its average, in {year}. {risks}", year=last.year, risks=risks))
    return "\n".join([f"{plan.text}  ({_.text(plan.words)})", columns(rows, _), lines(notes, _, bullet="  ")])


def _track_record_text(outlook: Outlook, _: Translator) -> str:
    record = track_record(outlook)
    sentence = lines([track_record_sentence(outlook, record)], _)
    if not (scores := record.scores):
        return sentence
    rows: list[Sequence[Wording]] = [
        (Message("Years ahead"), *(score.years_ahead for score in scores)),
        (Message("Error ÷ that of “no change”"), *(Format(2)(score.error_ratio) for score in scores)),
        (Message("Surveys inside the 90% band"), *(WHOLE_PERCENT(score.inside_band) for score in scores)),
    ]
    return f"{sentence}\n{columns(rows, _)}"


def _effort_text(outlook: EffortOutlook, _: Translator) -> str:
    scenario = outlook.scenario
    change = WHOLE_PERCENT.with_sign()
    rows: list[Sequence[Wording]] = [
        (
            Message("Change in effort"),
            Message("Fishing mortality"),
            Message("Yield per recruit"),
            Message("Change"),
            Message("Textbook: catch first"),
        )
    ]
    for row in outlook.rows:
        changes = change(row.yield_change), change(row.textbook_change)
        rows.append((change(row.effort_change), PERCENT(row.fishing_mortality), Format(1, "g")(row.yield_g), *changes))
    return blocks(
        lines([_place(scenario)], _),
        lines([*([SIMULATED] if scenario.provenance == "simulated" else []), OURS], _, bullet="! "),
        columns(rows, _),
        lines(outlook.assumptions, _, bullet="- "),
        lines(closing(scenario.provenance), _),
    )
