"""Assembles a health-score rule from a pack."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

from pafdash.messages import CHANCE, Message, Term
from pafdash.packs.manifest import FieldError
from pafdash.packs.stock import Stock, Unit
from pafdash.policy.evaluation import Evaluation
from pafdash.policy.expression import Expr, constant, known, maximum, minimum
from pafdash.rules import terms
from pafdash.rules.custom import CustomRule
from pafdash.rules.frameworks.health_score import effort, traps
from pafdash.rules.frameworks.health_score.scores import SCORE, SCORES, Scores
from pafdash.rules.frameworks.health_score.settings import HEALTH, INDICATORS, read_rule
from pafdash.rules.inputs import Note, hidden_input
from pafdash.rules.pictures import Stack
from pafdash.rules.presentation import InputGroup, Presentation, Preset
from pafdash.rules.rule import Refusal, Rule, Step

_ROUNDING = 0.025  # four scores and their sum, each printed to two decimals
_READINGS = (
    Message("The paper draws the health scores but does not print them. These are our sums of its four scores."),
    Message(
        "Its fishing mortality score is 1 at Fmsy and 0 where every recruit is caught. We join these with a straight "
        "line."
    ),
    Message(
        "The removal advice is ours. It takes each trap to catch a steady share of the lobster, whatever the effort."
    ),
    Message(
        "The share owed to larger traps is ours too. It takes the score to follow the catch rate’s rise, and never "
        "changes the zone."
    ),
)


def build_rule(stock: Stock, unit: Unit, rule_id: str, design: CustomRule | None) -> Rule:
    entry = read_rule(stock, unit, rule_id)
    series = unit.series[HEALTH]
    scores = Scores(unit, entry)
    _check_sums(scores)
    removal = effort.Removal(scores)
    trapped = traps.trap_effect(scores)
    usr = scores.usr
    limit = scores.points.limit
    parts = scores.parts(scores.mortality)
    health = scores.health(scores.mortality)
    zone = scores.zone(health)
    uncertain = scores.uncertain(health)
    lower = maximum(uncertain.lower, 0)
    upper = minimum(uncertain.upper, len(SCORES))
    critical = uncertain.chance_below(limit)
    short = uncertain.chance_below(usr.value)
    mortality = unit.series["fishing_mortality"]
    recomputed = {year: found.origin.provenance == "recomputed" for year, found in mortality.observations.items()}
    worked_back = replace(
        hidden_input(mortality.derived(recomputed)),
        label=Message("1 if fishing mortality was worked out from its score"),
    )
    moved = maximum(*(each.moved for each in scores.indicators.values()))
    caution = entry.cautions.get(unit.id or "")
    return Rule(
        id=rule_id,
        name=entry.name,
        source=stock.manifest.sources[entry.source],
        standing=entry.standing,
        inputs=(
            *(*scores.indicators.values(), usr, removal.target, trapped.gain, trapped.baseline, scores.given_error),
            *(*scores.errors, *trapped.hidden, worked_back),
        ),
        refusals=(Refusal((usr.name,), Message("The USR must be on the better side of the LRP."), usr.value <= limit),),
        zone=zone,
        zones={HEALTH: zone},
        removal_rate=removal.target.value,
        answer_name=Term(series.name, series.entry.meaning),
        answer=series.format(health),
        steps=(
            *(
                Step(name, label, SCORE(parts[name]), "add" if place else "start", aside=aside)
                for place, ((name, label), aside) in enumerate(zip(SCORES.items(), _asides(scores), strict=True))
            ),
            Step(HEALTH, series.name, series.format(health), "total"),
        ),
        values={
            HEALTH: health,
            f"{HEALTH}_lower": lower,
            f"{HEALTH}_upper": upper,
            **parts,
            "fmsy": constant(entry.fmsy),
            "f_over_fmsy": scores.mortality / entry.fmsy,
            "effort_change": removal.effort_change,
            "probability.critical": critical,
            "probability.cautious": short - critical,
            "probability.healthy": 1 - short,
            "trap_score_least": trapped.least,
            "trap_score_most": trapped.most,
        },
        warnings=(
            *_missing(scores),
            *([Note(caution, worked_back.value & ~scores.indicators["fishing_mortality"].moved)] if caution else []),
        ),
        readings=_READINGS,
        efforts=removal.efforts(),
        presentation=Presentation(
            sentence=(*_missing(scores), *removal.sentence()),
            scale=Message("out of {most}", most=len(SCORES)),
            brief=(removal.cut,),
            flags=(Note(Message("by your draft USR"), usr.moved & (health > limit)),),
            hints=_hints(scores, health),
            ranges=(
                Note(
                    Message(
                        "95% interval: {low} to {high}. Chance of the critical zone: {chance}.",
                        low=SCORE(lower),
                        high=SCORE(upper),
                        chance=CHANCE(critical),
                    ),
                    known(critical),
                ),
                Note(Message("Chance of the healthy zone: {chance}.", chance=CHANCE(1 - short)), known(short)),
                Note(effort.NO_ERROR, known(health) & ~known(critical)),
                *([Note(entry.published_risk, worked_back.value & ~moved)] if entry.published_risk else []),
            ),
            groups={
                effort.GROUP: InputGroup(Message("Removal advice"), (removal.target.name,)),
                traps.GROUP: InputGroup(Message("Larger traps"), (trapped.gain.name, trapped.baseline.name)),
            },
            presets=(Preset(Message("Show a recruitment failure"), {"recruitment_score": 0}),),
            causes=tuple((label, (name,)) for label, name in zip(SCORES.values(), scores.indicators, strict=True)),
            stack=Stack(
                tuple((label, parts[name]) for name, label in SCORES.items()),
                lower,
                upper,
                limit,
                usr.value,
                scores.zone,
            ),
        ),
    )


def _asides(scores: Scores) -> list[Message | None]:
    mortality, size, *_ranked = scores.indicators.values()
    return [*(Message("from {value}", value=each.format(each.value)) for each in (mortality, size)), None, None]


def _missing(scores: Scores) -> tuple[Note, ...]:
    return tuple(
        Note(Message("{name}: no value, so there is no health score.", name=each.label), ~known(each.value))
        for each in scores.indicators.values()
    )


def _hints(scores: Scores, health: Expr) -> tuple[Note, ...]:
    limit = scores.points.limit
    usr = scores.usr.value
    gap = SCORE.as_gap()
    return (
        Note(
            Message("The score must rise by more than {gap} to leave the critical zone.", gap=gap(limit - health)),
            health <= limit,
        ),
        Note(
            Message("The score is {gap} short of the healthy zone.", gap=gap(usr - health)),
            (health > limit) & (health < usr),
        ),
        Note(
            Message(
                "The score is {gap} above the {lrp} of {limit}.",
                gap=gap(health - limit),
                lrp=terms.LRP,
                limit=SCORE(limit),
            ),
            health > limit,
        ),
    )


def follow_scores(stock: Stock, unit: Unit, touched: Mapping[int, set[str]]) -> dict[str, dict[int, float]]:
    """The sum, and the two scores that come from measurements. An error belonged to the value that it came with."""
    scores = Scores(unit, read_rule(stock, unit, stock.manifest.coded_rule_id))
    parts = {**scores.parts(scores.mortality), HEALTH: scores.health(scores.mortality)}
    found: dict[str, dict[int, float]] = defaultdict(dict)
    for year, names in touched.items():
        for name, indicator in zip(SCORES, INDICATORS, strict=True):
            if indicator in names:
                found[HEALTH][year] = _in_year(scores, year)(parts[HEALTH])
                found[name] |= {} if name == indicator else {year: _in_year(scores, year)(parts[name])}
                found[f"{name}_sd"] |= {} if f"{name}_sd" in names else {year: math.nan}
    return {name: values for name, values in found.items() if name in unit.series}


def _in_year(scores: Scores, year: int) -> Evaluation:
    return Evaluation({name: entry.observed_in(year) for name, entry in scores.indicators.items()})


def _check_sums(scores: Scores) -> None:
    """The Status page shows the pack's health score and the sandbox works it out, so the two must agree."""
    health = scores.health(scores.mortality)
    for year, recorded in scores.unit.series[HEALTH].values.items():
        if not abs(_in_year(scores, year)(health) - recorded) <= _ROUNDING:
            problem = Message("In {year} it is not the sum of all four scores.", year=year)
            raise FieldError(f"series.{HEALTH}", Message("{name}: {problem}", name=scores.unit.name, problem=problem))
