"""Standardised discards from observers' measurements (Mullowney et al. 2018, Eq. 4)."""

from dataclasses import replace

from numpy.random import Generator
from scipy import special

from pafdash.estimators.contract import YES_OR_NO, Estimator, Rows, Run, Setting, Settings, Simulated, Tables
from pafdash.estimators.fit import Check, Field, Fit, Value, failed
from pafdash.estimators.mixed import BINOMIAL, QUASI_BINOMIAL, MixedModel, convergence, fit_mixed
from pafdash.estimators.nl_crab.sets import GROUPING_NOTE, SET_SETTINGS, SetIndex, Sets, chosen, effects
from pafdash.estimators.nl_crab.simulation.fleet import fleet_sets
from pafdash.estimators.nl_crab.tables import DIVISIONS, OBSERVED_SETS, PAPER
from pafdash.estimators.retrospective import YearlyIndex
from pafdash.estimators.slips import SURVEY_JUMP, Watch
from pafdash.messages import Format, Message

_TITLE = Message("Standardised discards")
_MOST_DISPERSION = 1.5
_WATCH = Watch("observed", "discarded ÷ caught", least_jump=SURVEY_JUMP)
_EFFECTS = (
    Message("Change in the log odds of discarding for each day of the season"),
    Message("Change in the log odds of discarding for each day of soaking"),
)
_NOTES = (
    Message(
        "The index is the predicted percentage of crab discarded, averaged over the observed sets at their own dates "
        "and soak times. It cannot make up for times or places that observers missed."
    ),
    Message("Our reading: a set weighs by the crab measured, as in Eq. 4. The paper’s text weights by traps."),
    GROUPING_NOTE,
)
_QUASI_NOTE = Message(
    "Crab in one set are alike, so the intervals allow for more scatter than the paper’s binomial model does."
)


def _compute(tables: Tables, settings: Settings, run: Run) -> Fit:
    """logit(p) = α + β·day + β_soak·soak, with α and β random by area and year."""
    given = tables["observed"]
    too_many = Message("More crab were discarded than were measured.")
    given.refuse(given["discarded"] > given["caught"], "observed", "discarded", too_many)
    sets = Sets.of(given, chosen(given, settings), "observed", settings)
    if not sets.enough.ok:
        return replace(failed(sets.enough), warnings=sets.withheld)
    caught = sets.rows["caught"]
    quasi = settings["overdispersion"] == "yes"
    share = sets.rows["discarded"] / caught
    if not share.any() or share.min() == 1:
        return failed(Check("enough_data", False, Message("No crab were discarded, or all were: nothing varies.")))
    family = QUASI_BINOMIAL if quasi else BINOMIAL
    model = fit_mixed(share, sets.covariates, sets.terms, family, caught, reml=quasi, progress=run.progress)
    index = _index(sets, model)
    residuals = share - model.fitted
    dispersion = float(caught @ (residuals**2 / family.variance(model.fitted)) / model.freedom)
    weeks = sets.mean((sets.rows["day"] - 1) // 7 + 1)
    narrow = Message("The sets scatter more than a binomial model allows, so the intervals are too narrow.")
    return Fit(
        summary=index.summary,
        values=(
            *index.latest("discards"),
            *effects(model, _EFFECTS),
            Value("dispersion", Message("Scatter, as a multiple of a binomial’s"), dispersion, format=Format(2)),
            Value("sets", Message("Sets used"), len(share), format=Format()),
        ),
        checks=(sets.enough, convergence(model)),
        tables=(index.table(Field("mean_week", Message("Mean fishing week"), weeks.tolist(), Format(1))),),
        plots=tuple(index.plots(100 * residuals)),
        warnings=(
            *_WATCH.by_unit(sets.rows, DIVISIONS, "division", sets.rows["discarded"], caught),
            *sets.warnings(model, settings),
            *([narrow] if not quasi and dispersion > _MOST_DISPERSION else []),
        ),
        notes=(*_NOTES, *([_QUASI_NOTE] if quasi else [])),
    )


def _index(sets: Sets, model: MixedModel) -> SetIndex:
    """Limits are even on the logit scale."""
    share = sets.mean(model.fitted)
    variance = model.family.variance
    margin = model.t_95 * sets.mean_error(model, sets.covariates, variance(model.fitted)) / variance(share)
    lower, upper = (100 * special.expit(special.logit(share) + side * margin) for side in (-1, 1))
    nominal = 100 * sets.mean(sets.rows["discarded"]) / sets.mean(sets.rows["caught"])
    return SetIndex(sets, _TITLE, Message("Discards (%)"), Format(1, "%"), 100 * share, lower, upper, nominal)


def simulate(random: Generator) -> Simulated:
    """800 observed sets. Crab in one set are alike, which scatters the counts about three times as much as Eq. 4."""
    count = 800
    sets = fleet_sets(random, count, years=8, divisions=2, areas=3)
    caught = random.integers(80, 200, count)
    seasonal = (0.012 + 0.003 * sets.slope) * sets.days_in
    share = special.expit(-1.5 - 0.4 * sets.level + seasonal - 0.06 * sets.columns["soak_days"])
    discarded = random.binomial(caught, random.beta(70 * share, 70 * (1 - share)))
    rows = Rows.of(**sets.columns, caught=caught, discarded=discarded)
    return Simulated({"observed": rows}, sets.truth("discards", 100 * share) | {"day_effect": 0.012})


CRAB_DISCARDS = Estimator(
    name="crab-discards",
    title=_TITLE,
    purpose=Message("Gives the yearly percentage of each division’s catch that is discarded, from observed sets."),
    citation=f"{PAPER}, Eq. 4",
    tables=(OBSERVED_SETS,),
    settings=(
        *SET_SETTINGS,
        Setting(
            "overdispersion",
            Message("Allow for extra scatter between sets"),
            "yes",
            "choice",
            choices=YES_OR_NO,
            advanced=True,
        ),
    ),
    compute=_compute,
    index=YearlyIndex(),
    unit_column="division",
    simulate=simulate,
    order=150,
)
