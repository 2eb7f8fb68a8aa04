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
    finished,
    fit_variants,
    retrospective_variants,
    sensitivity_variants,
)
from pafdash.messages import InputError, Message

_VARIANT_COST = 0.3  # as a share of the main fit's, for the progress bar only


def fit_tables(tables: Tables, settings: Settings, run: Run) -> Fit:
    data = observations_of(tables)
    sensitivity = settings["sensitivity"] == "yes"
    peels = int(settings["retrospective"])
    _refuse_comparisons(data, sensitivity, peels)
    if not (enough := diagnostics.enough_data(data)).ok:
        return failed(enough)
    share = 1 / (1 + _VARIANT_COST * (11 * sensitivity + peels))
    try:
        model, found = best_fit(
            SpatialModel(data, formulation_of(settings, data.has_fishery)),
            _rising(lambda done: run.progress(share * done)),
        )
    except NoModeError:
        return failed(Check("converged", False, diagnostics.NOT_CONVERGED))
    checks = (enough, *diagnostics.search_checks(found))
    if not all(check.ok for check in checks):
        return Fit(next(check.detail for check in checks if not check.ok), (), checks)
    fit = fit_of(model, found, checks)
    fit = replace(fit, warnings=(*diagnostics.input_warnings(tables, settings, model), *fit.warnings))

    main = Variant(model.formulation, len(data.years))
    twelve = sensitivity_variants(main) if sensitivity else []
    peeled = retrospective_variants(main, data, peels)
    rest = replace(run, progress=lambda done: run.progress(min(share + (1 - share) * done, 1)))
    done = fit_variants(data, main, finished(model, found), [*twelve, *peeled], rest)
    fit = comparisons.with_sensitivity(fit, data, twelve, done) if twelve else fit
    return comparisons.with_retrospective(fit, data, main, peeled, done) if peeled else fit


def formulation_of(settings: Settings, has_fishery: bool) -> Formulation:
    """Without the catch, nothing can be said of the time before the survey, so the year is made to start there."""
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


def best_fit(
    model: SpatialModel, progress: Callable[[float], object] = lambda _done: None
) -> tuple[SpatialModel, Optimum]:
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
        progress(highest := max(highest, float(done)))

    return report


def _refuse_comparisons(data: Observations, sensitivity: bool, peels: int) -> None:
    if sensitivity and not data.has_fishery:
        problem = Message("The twelve formulations differ only in how they treat the fishery, so they need its table.")
        raise InputError(Message("{name}: {problem}", name="sensitivity", problem=problem))
    fittable = (data.surveyed.cumsum() >= FEWEST_YEARS) & ((data.fished.cumsum() > 0) | (not data.has_fishery))
    if peels > (most := int(fittable.sum()) - 1):
        problem = Message("These data have too few years to peel off more than {count}.", count=most)
        raise InputError(Message("{name}: {problem}", name="retrospective", problem=problem))
