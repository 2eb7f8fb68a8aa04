"""From tables and settings to a `Fit`."""

from collections.abc import Callable
from dataclasses import replace

from pafdash.estimators.contract import Run, Settings, Tables
from pafdash.estimators.fit import Check, Fit, failed
from pafdash.estimators.spatial import comparisons, diagnostics
from pafdash.estimators.spatial.joint import SpatialModel
from pafdash.estimators.spatial.laplace import NoModeError
from pafdash.estimators.spatial.observations import FEWEST_YEARS, Observations, observations_of
from pafdash.estimators.spatial.parameters import FORMULATIONS, Formulation
from pafdash.estimators.spatial.results import fit_of
from pafdash.estimators.spatial.search import Optimum, collapsed, maximise, with_hessian
from pafdash.estimators.spatial.starts import first_start
from pafdash.estimators.spatial.variants import (
    Variant,
    fit_variants,
    retrospective_variants,
    sensitivity_variants,
    variant_fit,
)
from pafdash.messages import InputError, Message

_VARIANT_COST = 0.3  # as a share of the main fit's, for the progress bar only


def fit_tables(tables: Tables, settings: Settings, run: Run) -> Fit:
    """The main fit and its checks, then any sensitivity and retrospective fits."""
    data = observations_of(tables)
    sensitivity = settings["sensitivity"] == "yes"
    peels = int(settings["retrospective"])
    _refuse_comparisons(data, sensitivity, peels)
    enough = diagnostics.enough_data(data)
    if not enough.ok:
        return failed(enough)
    share = 1 / (1 + _VARIANT_COST * (11 * sensitivity + peels))
    model = SpatialModel(data, formulation_of(settings, data.has_fishery))
    try:
        model, found = _best_fit(model, _rising(lambda done: run.progress(share * done)))
    except NoModeError:
        return failed(Check("converged", False, diagnostics.NOT_CONVERGED))
    checks = (enough, *diagnostics.search_checks(found))
    for check in checks:
        if not check.ok:
            return Fit(check.detail, (), checks)
    fit = fit_of(model, found, checks)
    fit = replace(fit, warnings=(*diagnostics.input_warnings(tables, settings, model), *fit.warnings))

    main = Variant(model.formulation, len(data.years))
    twelve = sensitivity_variants(main) if sensitivity else []
    peeled = retrospective_variants(main, data, peels)
    rest = replace(run, progress=lambda done: run.progress(min(share + (1 - share) * done, 1)))
    done = fit_variants(data, main, variant_fit(model, found), [*twelve, *peeled], rest)
    if twelve:
        fit = comparisons.with_sensitivity(fit, data, twelve, done)
    if peeled:
        fit = comparisons.with_retrospective(fit, data, main, peeled, done)
    return fit


def formulation_of(settings: Settings, has_fishery: bool) -> Formulation:
    """The named formulation, with the settings that override it.

    Without the catch, nothing can be said of the time before the survey, so the year is made to start there.
    """
    named = FORMULATIONS[settings["formulation"]]
    dependence = settings["density_dependence"]
    saturation = settings["saturation"]
    return Formulation(
        (settings["natural_mortality"] or named.natural_mortality) if has_fishery else 0,
        named.density_dependent if dependence == "formulation" else dependence == "yes",
        named.saturation if saturation == "formulation" else saturation,
        int(settings["survey_week"]),
        settings["survey_sd_kg"],
    )


def _best_fit(model: SpatialModel, progress: Callable[[float], object]) -> tuple[SpatialModel, Optimum]:
    """The model comes back too: where the survey's error cannot be estimated, it is held at a figure from the tows."""
    found = maximise(model, first_start(model), progress)
    if collapsed(model, found.at.theta):
        model = SpatialModel(model.data, replace(model.formulation, survey_sd_kg=model.data.tow_spread_kg))
        found = maximise(model, first_start(model), progress)
    return model, with_hessian(model, found, progress)


def _rising(progress: Callable[[float], object]) -> Callable[[float], object]:
    """A search that starts again must not move the bar back."""
    highest = 0.0

    def report(done: float) -> None:
        nonlocal highest
        highest = max(highest, float(done))
        progress(highest)

    return report


def _refuse_comparisons(data: Observations, sensitivity: bool, peels: int) -> None:
    if sensitivity and not data.has_fishery:
        problem = Message("The twelve formulations differ only in how they treat the fishery, so they need its table.")
        raise InputError(Message("{name}: {problem}", name="sensitivity", problem=problem))
    fittable = (data.surveyed.cumsum() >= FEWEST_YEARS) & ((data.fished.cumsum() > 0) | (not data.has_fishery))
    most = int(fittable.sum()) - 1
    if peels > most:
        problem = Message("These data have too few years to peel off more than {count}.", count=most)
        raise InputError(Message("{name}: {problem}", name="retrospective", problem=problem))
