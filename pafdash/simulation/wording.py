"""What both the pages and the command say of an outlook."""

import math
from collections.abc import Iterable
from itertools import takewhile

from pafdash.messages import CHANCE, TONNES, WHOLE_PERCENT, Format, Message, Wording, excerpt
from pafdash.rules.cautions import cautions_in
from pafdash.simulation.outlook import Outlook, Projection
from pafdash.simulation.plans import Plan
from pafdash.simulation.rebuilding import Rebuilding
from pafdash.simulation.settings import MODEL_SETTINGS, OUTLOOK_SETTINGS
from pafdash.simulation.track_record import TrackRecord

WORTH_SAYING = 0.005  # the chance of a cut catch that would round to 1%
_NO_RESIDUAL = Message(
    "This stock’s LRP is on the residual, before any recruits. This model judges it on the biomass that it projects, "
    "which understates that risk if recruits are included."
)
_SLIGHT_SHARE = 0.001  # of the survey: a smaller catch is likely to be a slip of units
_SKILFUL = 0.9  # an error ratio under this is clearly better than "no change"
SIMULATED = Message("These figures rest on simulated demo data.")


def outlook_warnings(outlook: Outlook, projections: Iterable[Projection] = ()) -> list[Wording]:
    """They must go wherever the outlook's figures go."""
    found: list[Wording] = []
    if outlook.standing == "exploratory" and outlook.basis.stored.rejected:
        reason = outlook.basis.stored.rejected
        found.append(Message("This outlook is exploratory, and is no part of the advice. {reason}", reason=reason))
    if outlook.provenance == "simulated":
        found.append(SIMULATED)
    found += cautions_in(outlook.scenario.rule, outlook.scenario.year)
    found += outlook.model.warnings
    if outlook.model.name != "carry-over" and outlook.basis.record.residuals:
        found.append(_NO_RESIDUAL)
    if unused := tuple(name for name in MODEL_SETTINGS if name in outlook.settings and name not in outlook.used):
        labels = tuple(Message("“{name}”", name=OUTLOOK_SETTINGS[name].label) for name in unused)
        found.append(Message("This model does not use these settings: {names}.", names=labels))
    for projection in projections:
        found += _slip_warnings(outlook, projection.plan)
        found += cut_warnings(outlook, projection)
    return found


def _slip_warnings(outlook: Outlook, plan: Plan) -> list[Wording]:
    """Elsewhere 0.2 may stand for 20%, and 16.5 for 16.5 kt. In a plan, both are tonnes."""
    least_t = _SLIGHT_SHARE * outlook.basis.survey_t
    if outlook.model.catches_t or not any(item.kind == "tonnes" and 0 < item.amount < least_t for item in plan.items):
        return []
    warning = Message(
        "The plan “{plan}” has a catch of almost nothing. A bare number is in tonnes, and a share of the survey is "
        "written like 20%.",
        plan=excerpt(plan.text),
    )
    return [warning]


def cut_warnings(outlook: Outlook, projection: Projection) -> list[Wording]:
    cut = [year for year in projection.years if year.cut >= WORTH_SAYING]
    if not cut:
        return []
    warning = Message(
        "Under “{plan}”, the catch can be more than there is, and is then cut to what is there. The chance of that "
        "reaches {chance}, and starts in {year}.",
        plan=projection.plan.words,
        chance=CHANCE(max(0.01, *(year.cut for year in cut))),
        year=cut[0].year,
    )
    if cut[0].year == outlook.first_year and "upper_risk" in outlook.exact:
        warning = Message(
            "{sentence} The first year’s risks still charge the whole catch, as the method does.", sentence=warning
        )
    return [warning]


def assumptions_of(outlook: Outlook) -> list[Wording]:
    basis = outlook.basis
    found = [*([outlook.interim[1]] if outlook.interim else []), *outlook.model.assumptions]
    if basis.judged is not basis.series and not outlook.model.catches_t:
        found.append(
            Message(
                "The figures are {fished}, of which {judged} is taken to keep its share. That puts the LRP at {limit}.",
                fished=basis.series.phrase,
                judged=basis.judged.phrase,
                limit=TONNES(outlook.model.points.limit),
            )
        )
    if outlook.rule and outlook.rule.held:
        names = tuple(entry.label for entry in outlook.rule.held)
        found.append(Message("The model does not simulate these, so the rule holds them as now: {names}.", names=names))
    return found


def track_record_sentence(outlook: Outlook, record: TrackRecord) -> Message:
    if outlook.model.catches_t:
        return Message("We cannot rerun your model, so it has no track record here.")
    scores = [score for score in record.scores if not math.isnan(score.error_ratio)]
    if not scores:
        return Message("Too few past years can be projected from their own data to give this model a track record.")
    skilful = list(takewhile(lambda score: score.error_ratio < _SKILFUL, scores))
    if not skilful:
        sentence = Message(
            "In the past, this model did not clearly beat assuming no change. It compares plans, but does not foresee "
            "the stock."
        )
    elif len(skilful) == len(scores):
        sentence = Message(
            "In the past, this model beat assuming no change as far ahead as we could check: year {count}.",
            count=skilful[-1].years_ahead,
        )
    else:
        sentence = Message(
            "In the past, this model clearly beat assuming no change only up to year {count}. Beyond that it compares "
            "plans, but does not foresee the stock.",
            count=skilful[-1].years_ahead,
        )
    if any(name in outlook.settings for name in ("r", "k", "loss")):
        flattered = Message("If your settings were chosen from these same years, that flatters it.")
        return Message("{sentence} {more}", sentence=sentence, more=flattered)
    return sentence


def rebuilding_sentences(outlook: Outlook, rebuilding: Rebuilding) -> list[Wording]:
    figures: dict[str, Wording] = {
        "target": TONNES(outlook.target_t),
        "chance": WHOLE_PERCENT(outlook.used["target_chance"]),
    }
    found: list[Wording] = [Message("The target is to stay above {target} with a chance of {chance}.", **figures)]
    if rebuilding.least_years is not None:
        year = outlook.scenario.year + rebuilding.least_years
        found.append(Message("With no fishing, the stock is there from {year} (Tmin).", year=year))
    elif not outlook.model.catches_t or outlook.model.catches_t[0] == 0:
        year = outlook.scenario.year + outlook.most_years
        found.append(Message("Even with no fishing, the stock is not there by {year}.", year=year))
    if rebuilding.largest_catch_t is None:
        return [*found, Message("No constant catch gets there by {year}.", year=rebuilding.by_year)]
    largest = Format(3, "t", trim=True)(rebuilding.largest_catch_t)
    return [
        *found,
        Message(
            "The largest constant catch that gets there by {year} is {catch}.", year=rebuilding.by_year, catch=largest
        ),
    ]
