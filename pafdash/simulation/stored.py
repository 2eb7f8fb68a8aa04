"""A stock's outlook as it is stored, with nothing moved: what a save is checked and previewed by."""

import math

from pafdash.advice.catalogue import advice_years
from pafdash.advice.status import latest_scenario
from pafdash.messages import InputError, Message
from pafdash.packs.outlook import ModelName
from pafdash.packs.stock import Stock
from pafdash.simulation.effort import has_effort_outlook
from pafdash.simulation.models.choosing import has_one_size, own_model
from pafdash.simulation.models.model import Basis
from pafdash.simulation.outlook import Outlook, build_outlook
from pafdash.simulation.settings import OutlookSettings

_ONE_YEAR = OutlookSettings((("years", 1),))


def can_store(stock: Stock, unit_id: str | None) -> bool:
    """Whether it has what any model needs: one measure of its size, with a real figure."""
    unit = stock.units[unit_id]
    judged = unit.series[stock.manifest.status.indicators[0]]
    is_real = bool(stock.complete_years(unit)) and judged.provenance != "simulated"
    return has_one_size(stock.manifest) and is_real and not has_effort_outlook(latest_scenario(stock, unit))


def _basis(stock: Stock, unit_id: str | None) -> Basis:
    return Basis(latest_scenario(stock, stock.units[unit_id]), _ONE_YEAR)


def model_of(stock: Stock, unit_id: str | None) -> ModelName | None:
    return own_model(_basis(stock, unit_id))


def has_carry_over(stock: Stock, unit_id: str | None) -> bool:
    """Whether its pack gives a yearly loss, and so the sandbox has risks of its own."""
    return not math.isnan(_basis(stock, unit_id).record.usual_loss)


def outlook_from(stock: Stock, unit_id: str | None, model: ModelName | None = None, year: int | None = None) -> Outlook:
    """For one fishery, by default under its own model and from its latest survey. Raises `InputError`."""
    unit = stock.units[unit_id]
    if year is not None and year not in advice_years(stock, unit):
        raise InputError(
            Message(
                "This starts with the {fishery} fishery, so the stock needs its {year} survey first.",
                fishery=year + 1,
                year=year,
            )
        )
    return build_outlook(latest_scenario(stock, unit, year), _ONE_YEAR.choosing("model", model) if model else _ONE_YEAR)
