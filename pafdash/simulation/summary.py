"""A plan in a sentence and a few figures, for a page, a slide, a briefing and a meeting's record alike."""

import math

from pafdash.advice.wording import labelled
from pafdash.messages import CHANCE, TONNES, Format, Message, Wording
from pafdash.rules import terms
from pafdash.simulation.comparing import difference, standard_plans
from pafdash.simulation.formulas import PlanFigures
from pafdash.simulation.outlook import Outlook
from pafdash.simulation.plans import Plan
from pafdash.simulation.rebuilding import years_to_target
from pafdash.simulation.settings import OUTLOOK_SETTINGS

_RISKS = {"limit_risk": Message("Below the LRP"), "upper_risk": Message("Below the USR")}
_POINTS = {
    "limit_risk": Message("the limit ({term})", term=terms.LRP),
    "upper_risk": Message("the healthy zone ({term})", term=terms.USR),
}


def last_fishery(outlook: Outlook) -> int:
    return outlook.first_year + outlook.years - 1


def risks_of(outlook: Outlook) -> dict[str, Message]:
    """The names of the summaries that are risks, with their headings."""
    has_upper = outlook.model.points.upper is not None
    return {name: words for name, words in _RISKS.items() if has_upper or name == "limit_risk"}


def changed_settings(outlook: Outlook, with_inputs: bool = True) -> tuple[Wording, ...]:
    """Every setting that was given, but for the price, and every input of the scenario's that was moved."""
    scenario = outlook.scenario
    given = [(OUTLOOK_SETTINGS[name], value) for name, value in outlook.settings.given if name != "price"]
    if with_inputs:
        given += [(scenario.rule.settable[name], value) for name, value in scenario.changes.items()]
    return tuple(
        labelled(entry.label, list(entry.choices.values())[int(value)] if entry.choices else entry.format(value))
        for entry, value in given
    )


def plan_sentence(figures: PlanFigures, plan: Wording) -> Wording:
    """Both risks, since recruits can hide a residual that is below the LRP."""
    outlook = figures.outlook

    def chances(risk: str) -> Wording:
        first = Message("{chance} in {year}", chance=CHANCE(figures.at(0, risk)), year=outlook.first_year)
        if outlook.years == 1:
            return first
        highest = CHANCE(figures.highest(risk))
        return Message(
            "{first}, and {chance} in the worst year to {year}", first=first, chance=highest, year=last_fishery(outlook)
        )

    words = Message(
        "With {plan}, the chance of falling below {point} is {chances}.",
        plan=plan,
        point=_POINTS["limit_risk"],
        chances=chances("limit_risk"),
    )
    if "upper_risk" in risks_of(outlook):
        upper = _marked(outlook, "upper_risk", chances("upper_risk"))
        second = Message("Below {point}, it is {chances}.", point=_POINTS["upper_risk"], chances=upper)
        words = Message("{first} {second}", first=words, second=second)
    return labelled(Message("Exploratory"), words) if outlook.standing == "exploratory" else words


def _marked(outlook: Outlook, risk: str, chances: Wording) -> Wording:
    """With no forecast of recruits, the risk that counts them is exploratory, whatever the model's standing."""
    unforeseen = risk == "upper_risk" and outlook.ours_from == outlook.first_year
    return (
        Message("{title} (exploratory)", title=chances) if unforeseen and outlook.standing != "exploratory" else chances
    )


def key_figures(outlook: Outlook, plan: Plan) -> list[tuple[Wording, Wording]]:
    """Each with its name. Cost and gain are against the first of the standard plans, which is usually the rule."""
    projection = outlook.project(plan)
    base = next(iter(standard_plans(outlook)))
    against = difference(projection, outlook.project(base))
    total_t = projection.total_catch_t
    found: list[tuple[Wording, Wording]] = [
        (Message("Total catch to {year}", year=last_fishery(outlook)), TONNES(total_t))
    ]
    if not math.isnan(dollars := outlook.dollars(total_t)):
        found.append(
            (
                Message("Its value at ${price} a pound", price=Format(2)(outlook.used["price"])),
                Message("${amount}", amount=Format()(dollars)),
            )
        )
    found += [
        (Message("Catch given up, against {plan}", plan=base.words), TONNES(against.cost_t)),
        (Message("Catch gained, against {plan}", plan=base.words), TONNES(against.gain_t)),
    ]
    for risk, name in risks_of(outlook).items():
        highest = max(getattr(year, risk) for year in projection.years)
        found.append((Message("{risk}, worst year", risk=name), _marked(outlook, risk, CHANCE(highest))))
    if (years := years_to_target(outlook, plan)) != 0:
        never = Message("over {value}", value=outlook.most_years)
        found.append((Message("Years to the target"), never if years is None else years))
    return found
