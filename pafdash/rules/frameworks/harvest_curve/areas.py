"""Shares the TAC among fishing areas, starting from a published year's quotas."""

from collections.abc import Mapping
from dataclasses import dataclass

from pafdash.messages import RATE, TONNES, Message, Wording
from pafdash.packs.manifest import FieldError
from pafdash.packs.stock import Series, Unit
from pafdash.policy.expression import (
    NEVER,
    Expr,
    known,
    maximum,
    minimum,
    or_else,
    stepped,
    surely,
    total,
    variable,
    where,
)
from pafdash.rules.custom import MOST_BIOMASS
from pafdash.rules.frameworks.harvest_curve.settings import Areas
from pafdash.rules.inputs import AREA_RATES, AREAS, Input, Note, Slider
from pafdash.rules.rule import Area, Refusal


@dataclass(frozen=True, eq=False)
class Sharing:
    inputs: tuple[Input, ...] = ()
    areas: tuple[Area, ...] = ()
    refusals: tuple[Refusal, ...] = ()
    warnings: tuple[Note, ...] = ()
    forgone_t: Expr = NEVER  # by areas that choose a lower rate


def share_out(unit: Unit, settings: Areas | None, tac_t: Expr, rate: Expr) -> Sharing:
    """After the survey's allocation, a typed share is kept, and the other areas split the rest as they did.

    An area that chooses a rate under the TAC's `rate` has its quota cut in proportion, and no other area gains.
    """
    if settings is None:
        return Sharing()
    quotas = {area: unit.series[name] for area, name in settings.quotas.items()}
    year, published = _published_quotas(quotas)
    allocation = Input(
        "survey_allocation",
        Message("Set aside for the survey"),
        AREAS,
        TONNES,
        maximum=MOST_BIOMASS,
        slider=Slider(0, 4 * settings.survey_allocation or 1000),
        default=settings.survey_allocation,
        meaning=Message("The part of the TAC that pays for the trawl survey, before the areas share the rest."),
    )
    typed = {area: variable(f"share.{area}") for area in quotas}
    typed_total = total(or_else(share, 0) for share in typed.values())
    untyped_quota = total(~known(typed[area]) * quota for area, quota in published.items())
    shares = {
        area: or_else(typed[area], maximum(1 - typed_total, 0) * quota / untyped_quota)
        for area, quota in published.items()
    }
    to_share_t = tac_t - minimum(allocation.value, tac_t)
    rate_inputs = {area: _rate_input(area, quotas[area], rate) for area in shares}
    forgone_t = {
        area: where(surely(entry.value < rate), to_share_t * shares[area] * (1 - entry.value / rate), 0)
        for area, entry in rate_inputs.items()
    }
    share_inputs = [
        _share_input(area, quotas[area], share, to_share_t * share - forgone_t[area]) for area, share in shares.items()
    ]
    names = tuple(entry.name for entry in share_inputs)
    used = total(shares.values())
    too_high = (
        Note(Message("{name} is above the rule’s rate, so it changes nothing.", name=entry.label), entry.value > rate)
        for entry in rate_inputs.values()
    )
    return Sharing(
        inputs=(year, allocation, *share_inputs, *rate_inputs.values()),
        areas=tuple(
            _area(area, quotas[area], share, to_share_t, year, forgone_t[area]) for area, share in shares.items()
        ),
        refusals=(
            Refusal(names, Message("The areas’ shares cannot add up to more than 100%."), typed_total > 1 + 1e-9),
        ),
        warnings=(
            Note(Message("The areas’ shares add up to only {total}.", total=RATE.beside(1)(used)), used < 1 - 1e-9),
            *too_high,
            Note(
                Message("The rule gives no rate to compare with an area’s own, so that is not applied."),
                ~known(rate) & known(tac_t) & maximum(*(known(entry.value) for entry in rate_inputs.values())),
            ),
        ),
        forgone_t=total(forgone_t.values()),
    )


def _share_input(area: str, quota: Series, share: Expr, quota_t: Expr) -> Input:
    return Input(
        f"share.{area}",
        quota.name,
        AREAS,
        RATE,
        maximum=1,
        optional=True,
        fallback=share,
        often_small=True,
        notes=(Note(Message("Its quota would be {tonnes}", tonnes=TONNES(quota_t))),),
    )


def _rate_input(area: str, quota: Series, rate: Expr) -> Input:
    return Input(
        f"rate.{area}",
        Message("{name}: its own rate", name=quota.name),
        AREA_RATES,
        RATE,
        maximum=1,
        slider=Slider(0, 0.5),
        optional=True,
        fallback=rate,
        meaning=Message("An area may choose a lower rate than the rule’s. The TAC falls, and no other area gains."),
    )


def _published_quotas(quotas: Mapping[str, Series]) -> tuple[Input, dict[str, Expr]]:
    years = sorted(set.intersection(*(set(series.values) for series in quotas.values())), reverse=True)
    if not years:
        raise FieldError("settings.areas.quotas", Message("No year has a quota for every area."))
    year = Input(
        "share_year",
        Message("Start from the shares of"),
        AREAS,
        default=0,
        choices={str(past): past for past in years},
        is_reading=True,
        meaning=Message("The areas’ shares swing from year to year."),
    )
    positions = range(1, len(years))
    return year, {
        area: stepped(year.value, positions, [series.at(past) for past in years]) for area, series in quotas.items()
    }


def _area(area: str, quota: Series, share: Expr, to_share_t: Expr, year: Input, forgone_t: Expr) -> Area:
    figures: dict[str, Wording] = {
        "name": quota.name,
        "share": RATE(share),
        "total": TONNES(to_share_t),
        "tonnes": TONNES(to_share_t * share),
    }
    typed = known(variable(f"share.{area}"))
    basis = [
        Note(
            Message(
                "After the survey’s allocation, {name} gets {share} of {total}, or {tonnes}, starting from its {year} "
                "share.",
                year=past,
                **figures,
            ),
            ~typed & year.value.equals(position),
        )
        for position, past in enumerate(year.choices)
    ]
    own = Message("After the survey’s allocation, {name} gets your {share} of {total}, or {tonnes}.", **figures)
    quota_t = to_share_t * share - forgone_t
    lower = Message("Its own lower rate leaves it {tonnes}.", tonnes=TONNES(quota_t))
    return Area(area, quota.name, quota_t, (*basis, Note(own, typed), Note(lower, forgone_t > 0)))
