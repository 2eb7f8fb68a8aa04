"""Assembles the traffic-light rule from a pack."""

from dataclasses import replace

from pafdash.messages import RATE, TONNES, Message
from pafdash.packs.stock import Stock, Unit
from pafdash.policy.expression import Expr, constant, known, maximum, minimum, rounded, total, where
from pafdash.policy.limits import Limits
from pafdash.policy.traffic_light_rule import base_rate, removal_rates
from pafdash.policy.zones import CRITICAL
from pafdash.rules import terms
from pafdash.rules.frameworks.traffic_light import wording
from pafdash.rules.frameworks.traffic_light.females import FemaleCheck, mix_warnings, ratio_input
from pafdash.rules.frameworks.traffic_light.indicators import ScoredGroup, scored_group
from pafdash.rules.frameworks.traffic_light.settings import read_settings
from pafdash.rules.inputs import MAIN, SETTINGS, Input, Note, series_input
from pafdash.rules.intervals import estimate_of, zone_chance_notes
from pafdash.rules.landmarks import closure_hint, zone_hints
from pafdash.rules.presentation import Curve, Link, Presentation
from pafdash.rules.quota import LimitedTac, limit_inputs, previous_tac, range_notes
from pafdash.rules.rule import Consequence, Quota, Rule, Step

_BASE = Input(
    "base",
    Message("Base rate"),
    SETTINGS,
    default=0,
    choices={"step": Message("In steps, as printed"), "interpolated": Message("Straight lines between the steps")},
    is_reading=True,
)
_NO_MODEL = (Note(Message("The framework rejects its production model for advice, so nothing projects the stock.")),)
_UNPROJECTED = (
    Consequence("stock_left", Message("Stock left"), None, _NO_MODEL),
    Consequence("limit_risk", Message("Risk of passing the LRP"), None, _NO_MODEL),
)


def build_rule(stock: Stock, unit: Unit, rule_id: str, _design: object) -> Rule:
    manifest = stock.manifest
    settings = read_settings(stock, unit, rule_id)
    spawning_series = unit.series[manifest.status.indicators[0]]
    points = spawning_series.reference_points
    removal_reference = manifest.status.removal_reference
    assert points and removal_reference  # read_settings has checked

    spawners = series_input(spawning_series, MAIN)
    biomass = series_input(unit.series[settings.biomass], MAIN, optional=True)
    spawners_estimate = estimate_of(spawners)
    biomass_estimate = estimate_of(biomass)
    zone = points.zone(spawners.value)
    chances = points.probabilities(spawners_estimate.uncertain)
    closed = zone.equals(CRITICAL)

    groups = [
        scored_group(stock, unit, group_id, group, settings, lambda rate: where(closed, 0, rate * biomass.value))
        for group_id, group in manifest.lights.groups.items()
    ]
    base = base_rate(spawners.value, settings.bands, _BASE.value)
    rate, least, most = removal_rates(base, [group.points for group in groups], closed)
    highest_rate = total([settings.bands[-1][1], *(group.points.most for group in groups)])

    previous, previous_inputs, from_landings = previous_tac(stock, unit, biomass)
    limiting = limit_inputs(previous)
    tac = LimitedTac(rate, biomass_estimate, Limits(previous.value, *(entry.value for entry in limiting)))
    ratio = ratio_input(unit.series[settings.female_exploitation], unit.series[settings.exploitation])
    females = FemaleCheck(ratio, removal_reference)
    quota = Quota(
        tac_t=tac.tac_t,
        biomass_t=biomass.value,
        least_t=tac.at_rate(least),
        most_t=tac.at_rate(most),
        lower_t=tac.at_rate(rate, biomass_estimate.uncertain.lower),
        upper_t=tac.at_rate(rate, biomass_estimate.uncertain.upper),
        previous_t=tac.limits.previous_tac_t,
        previous_is_landings=from_landings,
        reference_rate=females.rate_column(biomass_estimate, mix_warnings(spawners, biomass)),
        columns=(females.risk_column(biomass_estimate), *_UNPROJECTED),
    )
    indicators = [entry for group in groups for entry in group.inputs]
    no_biomass = Note(Message("There is no survey biomass, so there is no TAC."), ~known(biomass.value) & ~closed)
    return Rule(
        id=rule_id,
        name=Message("Traffic-light rule"),
        source=manifest.sources[settings.source],
        standing=Message("This rule was published for discussion in the 2015 framework. It is not official advice."),
        inputs=(
            spawners,
            biomass,
            *indicators,
            _BASE,
            *previous_inputs,
            *limiting,
            *biomass_estimate.inputs,
            *spawners_estimate.inputs,
            ratio,
        ),
        zone=zone,
        zones={spawners.name: zone},
        removal_rate=tac.removal_rate,
        answer_name=terms.TAC,
        answer=TONNES(tac.tac_t),
        steps=(*_rate_steps(base, groups, rate, closed, biomass), *tac.steps()),
        values={
            "base_rate": where(closed, 0, base),
            "rule_rate": rate,
            "highest_rate": highest_rate,
            "removal_rate_least": least,
            "removal_rate_most": most,
            "estimated_female_exploitation": females.rate(tac.removal_rate),
            "removal_reference": constant(removal_reference),
            **{f"probability.{name}": chance for name, chance in chances.items()},
            **{name: value for group in groups for name, value in group.values.items()},
        },
        warnings=(
            *females.warnings(tac.removal_rate, most),
            *tac.warnings(from_landings),
            *_while_open(
                closed, no_biomass, *mix_warnings(spawners, biomass), *(n for g in groups for n in g.warnings)
            ),
        ),
        readings=wording.READINGS,
        quota=quota,
        presentation=Presentation(
            sentence=(*wording.sentence(spawners, closed, rate, least, most), *tac.sentence()),
            flags=(Note(Message("Over the removal reference"), females.rate(tac.removal_rate) > removal_reference),),
            hints=(
                *wording.steps_up(spawners, settings.bands, ~_BASE.value),
                *zone_hints(spawners, spawners.value, points),
                *wording.steps_down(spawners, settings.bands, ~_BASE.value),
                closure_hint(spawners, spawners.value, points.limit),
            ),
            ranges=(
                *range_notes(quota.lower_t, quota.upper_t, tac.tac_t, biomass_estimate),
                *zone_chance_notes(chances, spawners_estimate),
            ),
            groups={group.id: group.listing for group in groups},
            causes=(
                (Message("Stock size"), (spawners.name, biomass.name)),
                *((group.listing.label, group.listing.inputs) for group in groups),
            ),
            curve=Curve(
                spawners,
                Message("Share of survey biomass that the rule takes"),
                tuple(map(constant, sorted({*points.points, *(edge for edge, _ in settings.bands)}))),
                (tac.limited_rate(least), tac.limited_rate(most)),
                highest_rate,
            ),
            links=_links(
                spawners, biomass, next(e for e in indicators if e.name == settings.catch_rate), settings.biomass_slope
            ),
        ),
    )


def _while_open(closed: Expr, *notes: Note) -> list[Note]:
    return [replace(note, when=note.when & ~closed) for note in notes]


def _rate_steps(base: Expr, groups: list[ScoredGroup], rate: Expr, closed: Expr, biomass: Input) -> list[Step]:
    return [
        Step("base_rate", Message("Base rate at this spawning stock"), RATE(base), "start", ~closed),
        *(group.step(when=~closed) for group in groups),
        Step("closure", Message("Closed at or below the {lrp}", lrp=terms.LRP), RATE(rate), "start", closed),
        Step("removal_rate", terms.REMOVAL_RATE, RATE(rate), "total"),
        Step("biomass", biomass.label, TONNES(biomass.value), "multiply", ~closed | known(biomass.value)),
    ]


def _links(spawners: Input, biomass: Input, catch_rate: Input, slope: float) -> tuple[Link, Link]:
    """Biomass moves along Table 15's slope from the observed point, and the survey catch rate in proportion."""
    along_slope = maximum(biomass.observed + slope * (spawners.value - spawners.observed), spawners.value)
    in_proportion = catch_rate.observed * along_slope / biomass.observed

    def following(entry: Input, value: Expr) -> Expr:
        possible = minimum(rounded(value, entry.format.decimals), entry.maximum)
        return where(spawners.moved & known(value), possible, entry.observed)

    return (
        Link(biomass.name, following(biomass, along_slope), Message("Follows the spawning stock")),
        Link(
            catch_rate.name,
            following(catch_rate, in_proportion),
            Message("Follows along with the biomass"),
            biomass.name,
        ),
    )
