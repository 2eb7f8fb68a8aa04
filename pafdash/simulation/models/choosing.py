"""Which model projects a stock, and what weight its outlook carries."""

import math
from collections.abc import Callable
from typing import Literal, cast

from pafdash.messages import Message
from pafdash.packs.manifest import Manifest
from pafdash.packs.outlook import ModelName
from pafdash.simulation.models.carry_over import carry_over_model
from pafdash.simulation.models.model import Basis, Model, NoModelError
from pafdash.simulation.models.production import production_model
from pafdash.simulation.models.supplied import supplied_model
from pafdash.simulation.settings import MODEL_SETTINGS

Standing = Literal["assessment", "yours", "exploratory"]
STANDING_WORDS: dict[Standing, Message] = {
    "assessment": Message("The assessment’s method"),
    "yours": Message("Your own model"),
    "exploratory": Message("Exploratory"),
}
NO_ONE_SIZE = Message("This stock has no outlook: one measure of its size, with an LRP, and a model would give it one.")
_BUILDERS: dict[ModelName, Callable[[Basis], Model]] = {
    "carry-over": carry_over_model,
    "production": production_model,
    "supplied": supplied_model,
}
_FIGURES = {"production": "fits", "supplied": "supplied"}  # the part of the stored outlook that is the model


class NotAskedForError(NoModelError):
    """The stock has an exploratory outlook, which the setting `model=production` turns on."""


def has_one_size(manifest: Manifest) -> bool:
    first, *others = manifest.status.indicators
    return not others and not manifest.series[first].more_is_worse


def own_model(basis: Basis) -> ModelName | None:
    """The one that the stock has, whatever the settings. A saved fit comes last, and never where it is rejected."""
    stored = basis.stored
    if stored.model:
        return stored.model
    if stored.supplied:
        return "supplied"
    if not math.isnan(basis.record.usual_loss):
        return "carry-over"
    return "production" if stored.fits and not stored.rejected else None


def model_name(basis: Basis) -> ModelName | None:
    settings = basis.settings
    if "model" in settings:
        return cast(ModelName, settings.choice("model"))
    if "r" in settings or "k" in settings:
        return "production"
    return own_model(basis) or ("carry-over" if "loss" in settings else None)


def build_model(basis: Basis) -> Model:
    """Raises `NoModelError`, which says in one line what would give the stock one."""
    manifest = basis.scenario.stock.manifest
    name = model_name(basis)
    if not has_one_size(manifest):
        raise NoModelError(NO_ONE_SIZE)
    if name != "supplied" and basis.series.id not in manifest.measured_in("t"):
        raise NoModelError(
            Message("This stock is not measured in tonnes: a table from your own model would give it an outlook.")
        )
    if name is None and basis.stored.rejected and basis.stored.fits:
        raise NotAskedForError(
            Message("The assessment accepts no model of this stock: set model=production for an exploratory outlook.")
        )
    if name is None:
        raise NoModelError(
            Message(
                "This stock has no model of how it grows. It needs your own model’s projections, a saved fit of the "
                "production model, or a growth rate (r) and a carrying capacity (k)."
            )
        )
    return _BUILDERS[name](basis)


def available_models(basis: Basis) -> list[ModelName]:
    """Those that the stock has the figures for."""
    has = {
        "carry-over": not math.isnan(basis.record.usual_loss),
        "production": basis.stored.fits,
        "supplied": basis.stored.supplied,
    }
    return [name for name in _BUILDERS if has[name]]


def takes_typed_growth(basis: Basis) -> bool:
    """Whether r and K would give the stock an outlook."""
    manifest = basis.scenario.stock.manifest
    has_one_size = len(manifest.status.indicators) == 1 and not basis.judged.entry.more_is_worse
    return has_one_size and basis.series.id in manifest.measured_in("t")


def standing_of(basis: Basis, model: Model) -> Standing:
    stored = basis.stored
    if stored.rejected and model.name != "supplied":
        return "exploratory"
    changed = any(name in basis.settings for name in MODEL_SETTINGS if name in model.used)
    moved_loss = "loss" in model.used and model.used["loss"] != basis.record.loss(basis.scenario.year)
    own_figures = basis.saved("timing") or (model.name in _FIGURES and basis.saved(_FIGURES[model.name]))
    as_assessed = stored.source and model.name == stored.model and not (changed or moved_loss or own_figures)
    return "assessment" if as_assessed else "yours"
