"""Fits the Schaefer model twice, independently, and reports the pooled posterior."""

from dataclasses import replace

import numpy as np
from numpy.random import Generator

from pafdash.estimators.contract import (
    CATCH_NAMES,
    SHRIMP_PAPER,
    YEAR,
    Array,
    Column,
    Estimator,
    Example,
    PackSeries,
    Rows,
    Run,
    Setting,
    Settings,
    Simulated,
    Tables,
    TableSpec,
)
from pafdash.estimators.fit import (
    Check,
    Field,
    Fit,
    Layer,
    Plot,
    ResultTable,
    Value,
    estimate_fields,
    failed,
    pattern_warnings,
    residual_plot,
    significant,
)
from pafdash.estimators.production.forecasts import QUANTILES, Posterior, project, stochastic_reference_points
from pafdash.estimators.production.index_method import fishing_effect
from pafdash.estimators.production.model import ProductionModel
from pafdash.estimators.production.priors import PRIOR_SETTINGS, Prior, Priors, priors_for
from pafdash.estimators.production.sampler import Sample, sample
from pafdash.estimators.retrospective import YearlyIndex
from pafdash.messages import Format, InputError, Message, year_spans

_FEWEST_YEARS = 5
_MOST_YEARS = 150
_SWEEPS = 12
_MOST_DRAWS_KEPT = 40_000
_DRAWS_HANDED_ON = 2000
# How far the two runs' medians may differ, in posterior SDs, before a warning and before the fit fails.
_AGREED = 0.2
_TOLERATED = 0.5
_IN_THE_CATCHS_UNIT = ("k", "msy", "bmsy", "biomass")


def _compute(tables: Tables, settings: Settings, run: Run) -> Fit:
    series, assumed = _modelled_years(tables["series"], settings)
    measure = series.measures.get("catch", "")
    years = series["year"].astype(int)
    catch = series["catch"]
    index = series["index"]
    enough = Check(
        "enough_data",
        bool(np.isfinite(index).sum() >= _FEWEST_YEARS and catch.any()),
        Message("It takes some catch, and an index in at least {count} years.", count=_FEWEST_YEARS),
    )
    if not enough.ok:
        return failed(enough)
    model = ProductionModel(catch, np.log(index), priors_for(settings, catch, index), settings["initial_depletion"])
    first, second, forecasting = np.random.default_rng(run.seed).spawn(3)
    particles = int(settings["particles"])
    runs = [
        sample(model, particles, _SWEEPS, first, lambda done: run.progress(0.48 * done)),
        sample(model, particles, _SWEEPS, second, lambda done: run.progress(0.48 + 0.48 * done)),
    ]
    if not all(each.reached for each in runs):
        unreached = Message("The sampler could not reach the posterior. The priors may rule out the data.")
        return failed(Check("converged", False, unreached))
    posterior = _pooled(model, runs)
    values = _values(posterior, measure)
    effect = fishing_effect(catch, index)
    gap = _disagreement(runs)
    converged = gap <= _TOLERATED and min(each.acceptance for each in runs) > 0.03
    agreement = (
        Message("Two independent runs agree.")
        if converged
        else Message("Two independent runs do not agree. Try more particles, or other priors.")
    )
    biomass = np.quantile(posterior.depletion * posterior.k, QUANTILES, axis=1)
    fitted = np.quantile(posterior.depletion * posterior.k * posterior.q, QUANTILES, axis=1)
    seen = np.isfinite(index)
    residuals = np.log(index / fitted[0])
    catches = settings["catches"] or tuple(dict.fromkeys((0.0, catch[-1] / 2, catch[-1], 1.5 * catch[-1])))
    ahead = range(years[-1] + 1, years[-1] + 1 + int(settings["projection_years"]))
    projections, projection_plot = project(posterior, catch[-1], catches, ahead, forecasting)
    differing = Message(
        "Two independent runs differ by {gap} posterior SDs. More particles would settle it.", gap=Format(2)(gap)
    )
    layers = (
        Layer("band", years, fitted[1], fitted[2]),
        Layer("line", years, fitted[0]),
        Layer("points", years[seen], index[seen]),
    )
    figures = {"msy": values[2].quantity, "k": values[1].quantity}
    return Fit(
        summary=Message("The model puts MSY at {msy} and carrying capacity at {k}.", **figures)
        if measure
        else Message("The model puts MSY at {msy} and carrying capacity at {k}, in the catch’s unit.", **figures),
        values=(*values, effect.slope),
        checks=(enough, Check("converged", converged, agreement)),
        tables=(_biomass_table(years, biomass), projections, _means_table(posterior)),
        plots=(
            Plot("fit", Message("The index and the model"), YEAR.meaning, Message("Index"), layers, "year"),
            residual_plot(YEAR.meaning, years[seen], residuals[seen], "year"),
            *_prior_plots(model.priors, posterior),
            *effect.plots,
            projection_plot,
        ),
        warnings=(
            *effect.warnings,
            *pattern_warnings(residuals[seen]),
            *([differing] if converged and gap > _AGREED else []),
            *assumed,
        ),
        notes=_prior_notes(model),
        interval="lognormal",
        draws=_kept_draws(posterior, last_index=int(np.flatnonzero(seen)[-1])),
    )


def _modelled_years(series: Rows, settings: Settings) -> tuple[Rows, list[Message]]:
    """From the first catch, since catches before the index began have already drawn the stock down."""
    series, assumed = _with_last_catch(series)
    years = series["year"].astype(int).tolist()
    gaps = year_spans(set(range(years[0], years[-1])) - set(years))
    if gaps:
        raise InputError(Message("Every year needs a row with its catch. These are missing: {years}.", years=gaps))
    if len(years) > _MOST_YEARS:
        raise InputError(Message("The series is longer than the limit of {count} years.", count=_MOST_YEARS))
    start = int(np.isfinite(series["index"]).argmax())
    if start and settings["priors"] == "paper":
        # The paper's prior on process error is so wide that the sampler cannot cross years with no index.
        late = Message(
            "The model starts in {year}, the first year with an index. With the paper’s priors, earlier catches are "
            "left out, so set how depleted the stock then was.",
            year=years[start],
        )
        return series.take(np.arange(start, len(series))), [late, *assumed]
    return series, assumed


def _with_last_catch(series: Rows) -> tuple[Rows, list[Message]]:
    """A survey may come before its year's fishery. That catch touches no estimate, and only starts the projections."""
    filled = np.flatnonzero(np.isfinite(series["catch"]) | np.isfinite(series["index"]))
    series = series.take(np.arange(filled[0], filled[-1] + 1)) if len(filled) else series
    catch = series["catch"].copy()
    assumed = []
    if len(catch) > 1 and np.isnan(catch[-1]):
        catch[-1] = catch[-2]
        words = Message(
            "{year} has no catch yet. The projections take it to be the same as the year before.",
            year=int(series["year"][-1]),
        )
        assumed.append(words)
    series.refuse(np.isnan(catch), "series", "catch", Message("The cell is empty."))
    return replace(series, columns={**series.columns, "catch": catch}), assumed


def _pooled(model: ProductionModel, runs: list[Sample]) -> Posterior:
    every = sum(each.states.shape[1] for each in runs) // _MOST_DRAWS_KEPT + 1
    parameters = np.hstack([each.parameters[:, ::every] for each in runs])
    states = np.hstack([each.states[:, ::every] for each in runs])
    r, k = np.exp(parameters[:2])
    scale = np.exp(model.log_qk(parameters))
    return Posterior(r, k, scale / k, *model.variances(parameters), np.exp(states))


def _kept_draws(posterior: Posterior, last_index: int) -> dict[str, tuple[float, ...]]:
    """Evenly thinned, for a stock's outlook. `biomass` is in the last year that has an index."""
    count = len(posterior.r)
    kept = np.linspace(0, count - 1, min(count, _DRAWS_HANDED_ON)).astype(int)
    draws = {
        "r": posterior.r,
        "k": posterior.k,
        "q": posterior.q,
        "biomass": posterior.depletion[last_index] * posterior.k,
        "process_sd": np.sqrt(posterior.process_variance),
    }
    return {name: tuple(values[kept].tolist()) for name, values in draws.items()}


def _disagreement(runs: list[Sample]) -> float:
    """The widest gap between the two runs' medians of a parameter, in posterior SDs."""
    one, other = (each.parameters for each in runs)
    sd = np.sqrt((one.var(axis=1) + other.var(axis=1)) / 2)
    gaps = np.abs(np.median(one, axis=1) - np.median(other, axis=1)) / sd
    return float(np.nan_to_num(gaps, nan=np.inf).max())


def _values(posterior: Posterior, measure: str) -> list[Value]:
    r = posterior.r
    k = posterior.k
    msy, bmsy, fmsy = stochastic_reference_points(r, k, posterior.process_variance)
    draws = {
        "r": (Message("Growth rate, r"), r),
        "k": (Message("Carrying capacity, K"), k),
        "msy": (Message("Maximum sustainable yield, MSY"), r * k / 4),
        "bmsy": (Message("Biomass at MSY"), k / 2),
        "fmsy": (Message("Fishing rate at MSY"), r / 2),
        "stochastic_msy": (Message("MSY, allowing for process error"), msy),
        "stochastic_bmsy": (Message("Biomass at MSY, allowing for it"), bmsy),
        "stochastic_fmsy": (Message("Fishing rate at MSY, allowing for it"), fmsy),
        "biomass": (Message("Biomass in the last year"), posterior.depletion[-1] * k),
        "q": (Message("Catchability, q"), posterior.q),
        "process_sd": (Message("Process error (log SD)"), np.sqrt(posterior.process_variance)),
        "observation_sd": (Message("Observation error (log SD)"), np.sqrt(posterior.observation_variance)),
    }
    found = []
    for name, (label, values) in draws.items():
        median, lower, upper = np.quantile(values, QUANTILES).tolist()
        shown = significant(median, 3, measure if name.removeprefix("stochastic_") in _IN_THE_CATCHS_UNIT else "")
        found.append(Value(name, label, median, lower, upper, shown, watched=name in ("k", "msy")))
    return found


def _biomass_table(years: Array, biomass: Array) -> ResultTable:
    shown = significant(float(biomass[0].max()))
    median, lower, upper = biomass
    fields = (Field("year", YEAR.meaning, years), *estimate_fields(median, lower, upper, shown))
    return ResultTable("biomass", Message("Biomass"), fields)


def _means_table(posterior: Posterior) -> ResultTable:
    draws = {"r": posterior.r, "k": posterior.k, "q": posterior.q, "msy": posterior.r * posterior.k / 4}
    shown = Format(5, trim=True)
    fields = (
        Field("parameter", Message("Parameter"), list(draws)),
        Field("mean", Message("Mean"), [values.mean() for values in draws.values()], shown),
        Field("sd", Message("SD"), [values.std() for values in draws.values()], shown),
    )
    return ResultTable("posterior", Message("Posterior means"), fields)


def _prior_plots(priors: Priors, posterior: Posterior) -> list[Plot]:
    def plot(name: str, symbol: str, prior: Prior, draws: Array) -> Plot:
        counts, edges = np.histogram(draws, 50, (0, 1.3 * np.quantile(draws, 0.99)))
        middles = (edges[1:] + edges[:-1]) / 2
        logged = prior.log_density(np.log(middles)) - np.log(middles)  # from the logarithm's density to the value's
        layers = (
            Layer("bars", middles, counts / counts.max(), label=Message("Posterior")),
            Layer("line", middles, np.exp(logged - logged.max()), label=Message("Prior")),
        )
        return Plot(
            f"prior-{name}",
            Message("Prior and posterior of {symbol}", symbol=symbol),
            symbol,
            Message("Relative density"),
            layers,
            note=Message("The line is the prior: what was assumed. The bars are the posterior, after the data."),
        )

    return [
        plot("r", "r", priors.r, posterior.r),
        plot("k", "K", priors.k, posterior.k),
        *([plot("q", "q", priors.q, posterior.q)] if priors.q else []),
    ]


def _prior_notes(model: ProductionModel) -> tuple[Message, ...]:
    priors = model.priors
    surveyed_start = Message(
        "The index measures the first year’s biomass, so its share of K is held only to within about a factor of "
        "three of {share}.",
        share=Format(2, trim=True)(model.initial_depletion),
    )
    return (
        Message("Values are posterior medians, with 95% credible intervals."),
        Message(
            "Priors. r: {r}. K: {k}. q: {q}. Process error: {process}. Observation error: {observation}.",
            r=priors.r.wording,
            k=priors.k.wording,
            q=priors.q.wording if priors.q else Message("fixed at 1"),
            process=priors.process.wording,
            observation=priors.observation.wording,
        ),
        *([surveyed_start] if model.surveyed_start else []),
    )


def simulate(random: Generator) -> Simulated:
    """Thirty years in which a stock is fished down and then left to rebuild."""
    r = random.lognormal(np.log(0.35), 0.3)
    k = random.lognormal(np.log(10_000), 0.3)
    rates = r * np.interp(np.arange(30), [0, 14, 19, 29], [0.1, 0.95, 0.25, 0.3])
    biomass = [k * random.lognormal(0, 0.07)]
    for rate in rates[:-1]:
        biomass.append((biomass[-1] * (1 + r * (1 - biomass[-1] / k) - rate)) * random.lognormal(0, 0.07))
    index = 0.02 * np.array(biomass) * random.lognormal(0, 0.12, 30)
    return Simulated(
        {"series": Rows.of(year=np.arange(1991, 2021), catch=rates * biomass, index=index)},
        {"msy": r * k / 4, "k": k, "r": r},
    )


SCHAEFER = Estimator(
    name="schaefer",
    title=Message("Surplus production (Schaefer)"),
    purpose=Message("Estimates growth, carrying capacity and MSY from catches and one index of abundance."),
    citation=f"{SHRIMP_PAPER}; Millar and Meyer (2000); Bousquet et al. (2008)",
    tables=(
        TableSpec(
            "series",
            Message("Catch and index, one row for each year"),
            (
                YEAR,
                Column(
                    "catch",
                    Message("The year’s catch; may be blank in the last year"),
                    blanks=True,
                    aliases=CATCH_NAMES,
                ),
                Column(
                    "index",
                    Message("An index of abundance; may be blank"),
                    positive=True,
                    blanks=True,
                    aliases=("cpue", "pue", "abundance_index", "biomass_index"),
                ),
            ),
            unique=("year",),
            fewest_rows=_FEWEST_YEARS,
        ),
    ),
    settings=(
        Setting(
            "index",
            Message("Index"),
            "gulf",
            "choice",
            choices={
                "gulf": Message("Gulf fleet"),
                "standardised": Message("Standardised"),
                "survey": Message("Survey"),
            },
            example_only=True,
        ),
        *PRIOR_SETTINGS,
        Setting("catches", Message("Catches to project"), None, "numbers"),
        Setting("projection_years", Message("Years to project"), 5, "whole", minimum=1, maximum=30),
        Setting("initial_depletion", Message("First year’s biomass ÷ K"), 1, minimum=0.01, maximum=2, advanced=True),
        Setting("particles", Message("Particles"), 1000, "whole", minimum=200, maximum=200_000, advanced=True),
    ),
    compute=_compute,
    index=YearlyIndex("biomass"),
    simulate=simulate,
    order=70,
    example=Example(
        Message("Real Scotian Shelf shrimp catches (t) and catch rates, 1993–2014."),
        stock_id="ess-shrimp",
        series=PackSeries("series", range(1993, 2015), {"catch": "catch", "index": "{index}_cpue"}),
        settings={"priors": "paper"},
    ),
)
