"""Assembles a harvest-curve rule from a pack."""

from dataclasses import replace

from pafdash.messages import RATE, TONNES, Format, Message
from pafdash.packs.manifest import require_zoned_stock
from pafdash.packs.stock import Stock, Unit
from pafdash.policy.evaluation import Evaluation
from pafdash.policy.expression import NEVER, Expr, constant, maximum
from pafdash.policy.zones import CRITICAL, HEALTHY
from pafdash.rules import terms
from pafdash.rules.custom import CUSTOM, CustomRule
from pafdash.rules.frameworks.harvest_curve import risks, survey, wording
from pafdash.rules.frameworks.harvest_curve.allocation import allocate
from pafdash.rules.frameworks.harvest_curve.settings import read_rule, read_settings
from pafdash.rules.frameworks.harvest_curve.shapes import own_parts, published_parts
from pafdash.rules.inputs import MAIN, RULE, SETTINGS, Note, series_input
from pafdash.rules.intervals import estimate_of, zone_chance_notes
from pafdash.rules.landmarks import closure_hint, zone_hints
from pafdash.rules.presentation import Curve, InputGroup, Presentation
from pafdash.rules.quota import LimitedTac, limit_inputs, limits_of, previous_tac, range_notes
from pafdash.rules.rule import Outline, Rule


def build_rule(stock: Stock, unit: Unit, rule_id: str, design: CustomRule | None) -> Rule:
    status = stock.manifest.status
    series = unit.series[status.indicators[0]]
    points = series.reference_points
    reference = status.removal_reference
    require_zoned_stock(stock.manifest, points)
    assert points and points.upper and reference
    settings = read_settings(stock, unit)

    trend = survey.trend_input(unit.series.get(status.recruitment or ""))
    plain = Format(series.entry.decimals, series.entry.measure)
    published = [read_rule(stock, name) for name in stock.manifest.coded_rules]
    trend = trend if any(rule.steps for rule in published) else replace(trend, section=SETTINGS)
    if rule_id == CUSTOM:
        parts = own_parts(design or CustomRule(((points.limit, 0), (points.upper, reference))), points, plain)
    else:
        parts = published_parts(stock, read_rule(stock, rule_id), points, trend.value, plain)
    trend = trend if parts.uses_recruitment else replace(trend, notes=(Note(Message("This rule does not use it.")),))
    trend_seen, trend_assumed = survey.assumed_trend(trend)
    biomass = series_input(series, MAIN)
    bias = survey.bias_input(settings.largest_bias)
    shape = parts.shape
    level = survey.adjusted(biomass, bias)
    estimate = estimate_of(biomass, level)
    zone = points.zone(level)
    rate = shape.rate(level)
    chances = points.probabilities(estimate.uncertain)

    previous, previous_inputs, from_landings = previous_tac(stock, unit, biomass)
    limiting = limit_inputs(previous)
    weighed = series.id in stock.manifest.measured_in("t")
    if not weighed:  # the limits stay in the graph, but nobody can set one
        previous_inputs, limiting = (
            tuple(replace(each, section=None) for each in listed) for listed in (previous_inputs, limiting)
        )
    tonnes = replace(TONNES, decimals=series.entry.decimals)  # so that a small stock's TAC is not rounded away
    tac = LimitedTac(rate, estimate, limits_of(previous, limiting), tonnes)
    allocation = allocate(stock, unit, settings, tac, estimate)
    rate_column, reference_risk = risks.reference_columns(estimate, reference)
    columns = (reference_risk, *(allocation.columns or risks.unprojected_columns()))
    quota = allocation.quota(estimate, previous, from_landings, rate_column, columns)
    shaping = (parts.closure, *parts.inputs)
    edited = maximum(*(entry.moved for entry in shaping))
    as_published: Expr = (
        NEVER
        if rule_id == CUSTOM or stock.points_changed
        else ~edited & zone.equals(HEALTHY) & (tac.removal_rate <= rate)
    )
    flags = wording.over_reference(allocation.removal_rate, reference, settings.excess_accepted, as_published)
    assumed = Message("The surveys do not give this year’s recruitment trend, so the rule takes it as falling.")
    as_set = Evaluation({entry.name: entry.default for entry in shaping})
    shown = biomass.format.beside(*map(as_set, shape.corners))  # so that 27,000.4 t never reads as the threshold
    reopening, *corner_hints = wording.corner_hints(shape, level, parts.closes_at, plain)
    provisional = (
        [Note(Message("provisional reference points"))] if series.reference and series.reference.provisional else []
    )
    steps = wording.steps(biomass, bias, level, shape, shown)
    return Rule(
        id=rule_id,
        name=parts.name,
        source=parts.source,
        standing=parts.standing,
        own=rule_id == CUSTOM,
        inputs=(
            *(biomass, trend, bias, trend_seen, *shaping, *previous_inputs, *limiting, *estimate.inputs),
            *allocation.inputs,
        ),
        refusals=parts.refusals + allocation.sharing.refusals,
        zone=zone,
        zones={biomass.name: zone},
        removal_rate=allocation.removal_rate,
        answer_name=terms.TAC if weighed else terms.REMOVAL_RATE,
        answer=tonnes(allocation.tac_t) if weighed else RATE(rate),
        steps=(
            *wording.conversion_steps(status),
            *(
                (*steps, *allocation.steps())
                if weighed
                else [replace(step, operation="start") if step.operation == "multiply" else step for step in steps]
            ),
        ),
        values={
            "rule_rate": rate,
            "adjusted_biomass_t": level,
            "removal_reference": constant(reference),
            **{f"probability.{name}": chance for name, chance in chances.items()},
            **allocation.values,
        },
        warnings=(
            *wording.reference_warnings(allocation.removal_rate, reference, flags),
            Note(Message("This rule allows fishing in the critical zone."), zone.equals(CRITICAL) & (rate > 0)),
            *([Note(assumed, trend_assumed)] if parts.uses_recruitment else []),
            *([] if rule_id == CUSTOM else [Note(Message("You have changed the published rule."), edited)]),
            *tac.warnings(from_landings),
            *allocation.warnings,
            *(Note(Message("The reference points are provisional: nobody has agreed them.")) for _flag in provisional),
        ),
        readings=wording.readings(series.phrase, any(rule.pivot for rule in published), weighed),
        outline=Outline(parts.description, parts.open_shape, parts.closure, tac.limits, trend, parts.uses_recruitment),
        quota=quota if weighed else None,
        presentation=Presentation(
            sentence=(*wording.sentence(series.phrase, shown(level), rate), *allocation.sentence()),
            flags=(*flags, *provisional),
            hints=(
                reopening,
                *zone_hints(biomass, level, points),
                closure_hint(biomass, level, parts.closes_at),
                *corner_hints,
            ),
            ranges=(
                *(range_notes(quota.lower_t, quota.upper_t, quota.tac_t, estimate, tonnes) if weighed else ()),
                *zone_chance_notes(chances, estimate),
                *allocation.ranges,
            ),
            groups={RULE: InputGroup(Message("The rule’s corners"), tuple(entry.name for entry in shaping))},
            causes=tuple((entry.label, (entry.name,)) for entry in (biomass, trend, bias)),
            curve=Curve(
                axis=biomass,
                title=Message("Share of the stock that the rule takes"),
                corners=(*map(constant, points.points), *shape.corners),
                rates=(allocation.removal_rate, allocation.removal_rate),
                highest_rate=maximum(parts.highest_rate, reference),
                removal_reference=reference,
                scale=1 - bias.value,
            ),
        ),
    )
