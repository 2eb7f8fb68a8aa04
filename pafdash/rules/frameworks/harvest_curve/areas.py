"""Shares the TAC among fishing areas, starting from a published year's quotas."""

from collections.abc import Mapping
from dataclasses import dataclass

from pafdash.messages import RATE, TONNES, Message, Wording
from pafdash.packs.manifest import FieldError
from pafdash.packs.stock import Series, Unit
from pafdash.policy.expression import Expr, known, maximum, minimum, or_else, stepped, total, variable
from pafdash.rules.custom import MOST_BIOMASS
from pafdash.rules.frameworks.harvest_curve.settings import Areas
from pafdash.rules.inputs import AREAS, Input, Note, Slider
from pafdash.rules.rule import Area, Refusal


@dataclass(frozen=True, eq=False)
class Sharing:
    inputs: tuple[Input, ...] = ()
    areas: tuple[Area, ...] = ()
    refusals: tuple[Refusal, ...] = ()
    warnings: tuple[Note, ...] = ()


def share_out(unit: Unit, settings: Areas | None, tac_t: Expr) -> Sharing:
    """After the survey's allocation, a typed share is kept, and the other areas split the rest as they did."""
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
    inputs = [
        Input(
            f"share.{area}",
            quotas[area].name,
            AREAS,
            RATE,
            maximum=1,
            optional=True,
            fallback=share,
            often_small=True,
            notes=(Note(Message("Its quota would be {tonnes}", tonnes=TONNES(to_share_t * share))),),
        )
        for area, share in shares.items()
    ]
    names = tuple(entry.name for entry in inputs)
    used = total(shares.values())
    return Sharing(
        inputs=(year, allocation, *inputs),
        areas=tuple(_area(area, quotas[area], share, to_share_t, year) for area, share in shares.items()),
        refusals=(
            Refusal(names, Message("The areas’ shares cannot add up to more than 100%."), typed_total > 1 + 1e-9),
        ),
        warnings=(
            Note(Message("The areas’ shares add up to only {total}.", total=RATE.beside(1)(used)), used < 1 - 1e-9),
        ),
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


def _area(area: str, quota: Series, share: Expr, to_share_t: Expr, year: Input) -> Area:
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
    return Area(area, quota.name, to_share_t * share, (*basis, Note(own, typed)))
