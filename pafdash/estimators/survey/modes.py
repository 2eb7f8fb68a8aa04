"""Separates a length frequency into ages, as a mixture of normal modes with one CV (Macdonald and Pitcher 1979)."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from pafdash.estimators.contract import SHRIMP_PAPER, Array, Estimator, Run, Setting, Settings, Tables
from pafdash.estimators.fit import (
    Check,
    Field,
    Fit,
    Layer,
    Plot,
    ResultTable,
    Value,
    failed,
    pattern_warnings,
    residual_plot,
    significant,
)
from pafdash.estimators.survey.evenness import FREQUENCY, SAMPLE_SIZE, simulate_lengths
from pafdash.messages import Format, InputError, Message

_STARTS = 12
_PLUS_AGE = 5
_LEAST_SEPARATION = 1.5  # in SDs; two modes any closer look like one


@dataclass(frozen=True)
class Mixture:
    """Parameters are the log shares against the last mode's, the log gaps between means, and the log CV."""

    edges: Array  # mm, one more than there are length groups
    observed: Array  # shares of the total
    modes: int

    def unpack(self, parameters: Array) -> tuple[Array, Array, float]:
        """Each mode's share and mean length (mm), and their one CV."""
        shares = special.softmax(np.append(parameters[: self.modes - 1], 0))
        return shares, np.cumsum(np.exp(parameters[self.modes - 1 : -1])), float(np.exp(parameters[-1]))

    def by_mode(self, parameters: Array) -> Array:
        """Shares of the total, with shape (length groups, modes)."""
        shares, means, cv = self.unpack(parameters)
        spread: Array = shares * np.diff(special.ndtr((self.edges[:, None] - means) / (cv * means)), axis=0)
        return spread

    def expected(self, parameters: Array) -> Array:
        return np.asarray(np.maximum(self.by_mode(parameters).sum(axis=1), 1e-300))

    def deviances(self, parameters: Array) -> Array:
        """Signed roots of the multinomial deviance, so that least squares maximises the likelihood."""
        expected = self.expected(parameters)
        roots: Array = np.sign(self.observed - expected) * np.sqrt(
            2 * np.maximum(special.kl_div(self.observed, expected), 0)
        )
        return roots

    def start(self, means: Array) -> Array:
        return np.concatenate([np.zeros(self.modes - 1), np.log(np.diff(means, prepend=0)), [math.log(0.06)]])


def _compute(tables: Tables, settings: Settings, run: Run) -> Fit:
    from scipy.optimize import approx_fprime, least_squares  # slow to import

    lengths = tables["lengths"]["length_mm"]
    numbers = tables["lengths"]["millions"]
    modes = int(settings["ages"])
    if np.count_nonzero(numbers) <= 2 * modes + 1:
        return failed(
            Check("enough_data", False, Message("There are too few length groups for {count} ages.", count=modes))
        )
    lengths, numbers = _every_group(lengths, numbers)
    edges_mm = np.concatenate([[-np.inf], (lengths[1:] + lengths[:-1]) / 2, [np.inf]])
    mixture = Mixture(edges_mm, numbers / numbers.sum(), modes)
    attempts = []
    starts = _starting_means(lengths, mixture.observed, modes, settings["means"], run.seed)
    for done, means in enumerate(starts, 1):
        attempts.append(least_squares(mixture.deviances, mixture.start(means), bounds=(-12, 8), max_nfev=300))
        run.progress(done / len(starts))
    best = min(attempts, key=lambda attempt: attempt.cost)
    size = settings["sample_size"]
    expected = mixture.expected(best.x)
    slopes = approx_fprime(best.x, mixture.expected)
    information = size * (slopes / expected[:, None]).T @ slopes
    eigenvalues = np.linalg.eigvalsh(information)
    definite = bool(eigenvalues[0] > 1e-9 * eigenvalues[-1])
    covariance = np.linalg.pinv(information) if definite else np.full_like(information, np.nan)

    def amount(name: str, label: Message, which: slice) -> Value:
        """Millions in some of the modes, with limits by the delta method on the logit of their share."""

        def logit(parameters: Array) -> float:
            return float(special.logit(mixture.unpack(parameters)[0][which].sum()))

        gradient = approx_fprime(best.x, logit)
        centre = logit(best.x)
        margin = 1.96 * math.sqrt(abs(gradient @ covariance @ gradient))
        estimate, lower, upper = numbers.sum() * special.expit([centre, centre - margin, centre + margin])
        return Value(name, label, estimate, lower, upper, watched=True)

    shares, means, cv = mixture.unpack(best.x)
    ages = np.arange(modes) + int(settings["first_age"])
    gaps = np.diff(means) / (cv * (means[1:] + means[:-1]) / 2)
    merged = (np.append(gaps, np.inf) < _LEAST_SEPARATION) | (np.append(np.inf, gaps) < _LEAST_SEPARATION)
    plus_age = min(_PLUS_AGE, int(ages[-1]))  # the last mode holds every older animal too
    young = [(place, int(age)) for place, age in enumerate(ages) if age < plus_age]
    values = []
    for place, age in young:
        name = f"age{age}"
        label = Message("Age {age} (millions)", age=age)
        values.append(Value(name, label, math.nan) if merged[place] else amount(name, label, slice(place, place + 1)))
    oldest = Message("Age {age} and older (millions)", age=plus_age)
    values.append(amount(f"age{plus_age}_plus", oldest, slice(len(young), None)))
    blurred = tuple(age for place, age in young if merged[place])
    residuals = math.sqrt(size) * mixture.deviances(best.x)
    agreeing = sum(2 * size * (attempt.cost - best.cost) < 0.5 for attempt in attempts)
    warnings = list(pattern_warnings(residuals))
    if blurred:
        warnings.append(
            Message("These ages cannot be told from a neighbour, so they have no value: {ages}.", ages=blurred)
        )
    if agreeing == 1 and len(attempts) > 1:
        warnings.append(Message("Only one of the starting points reached this fit, so a better one may exist."))
    length = Message("Length (mm)")
    by_mode = numbers.sum() * mixture.by_mode(best.x)
    curves = [
        Layer("faint", lengths, by_mode[:, place], label=Message("Age {age}", age=int(age)))
        for place, age in enumerate(ages)
    ]
    fields = (
        Field("age", Message("Age"), ages),
        Field("mean_length_mm", Message("Mean length (mm)"), means, Format(2)),
        Field("sd_mm", Message("SD (mm)"), (cv * means), Format(2)),
        Field("millions", Message("Millions"), (shares * numbers.sum()), significant(float(numbers.sum()))),
    )
    return Fit(
        summary=Message(
            "The lengths separate into {count} ages, with means from {first} to {last}.",
            count=modes,
            first=Format(1, "mm")(float(means[0])),
            last=Format(1, "mm")(float(means[-1])),
        ),
        values=(*values, Value("cv", Message("Spread of length at age, as a share of it (CV)"), cv, format=Format(3))),
        checks=(
            Check(
                "converged",
                bool(best.success),
                Message("The fit converged.")
                if best.success
                else Message("The fit did not converge. Try fewer ages, or give starting means."),
            ),
            Check(
                "hessian",
                definite,
                Message("The data determine every mode.")
                if definite
                else Message("The data do not determine every mode. Try fewer ages."),
            ),
        ),
        tables=(ResultTable("ages", Message("By age"), fields),),
        plots=(
            Plot(
                "fit",
                FREQUENCY.title,
                length,
                Message("Millions"),
                (Layer("bars", lengths, numbers), Layer("line", lengths, by_mode.sum(axis=1)), *curves),
            ),
            residual_plot(length, lengths, residuals),
        ),
        warnings=tuple(warnings),
        interval="lognormal",
    )


def _every_group(lengths: Array, numbers: Array) -> tuple[Array, Array]:
    """Where groups are evenly spaced, one that the table skips holds nobody."""
    places = (lengths - lengths[0]) / np.diff(lengths).min()
    if places[-1] > 2000 or np.abs(places - places.round()).max() > 0.01:
        return lengths, numbers
    filled = np.bincount(places.round().astype(int), numbers).astype(float)
    return np.linspace(lengths[0], lengths[-1], len(filled)), filled


def _starting_means(
    lengths: Array, shares: Array, modes: int, given: tuple[float, ...] | None, seed: int
) -> list[Array]:
    if given:
        if len(given) != modes or not (np.diff(given, prepend=0) > 0.01).all():
            raise InputError(Message("Give {count} starting means, one for each age, in rising order.", count=modes))
        return [np.array(given)]
    low, high = np.interp([0.005, 0.93], np.cumsum(shares), lengths)
    random = np.random.default_rng(seed)
    # Growth slows with age, so each gap is some fraction of the one before.
    spacings = [np.append(0, np.cumsum(random.uniform(0.55, 1) ** np.arange(modes - 1))) for _ in range(_STARTS)]
    return [low * random.uniform(1, 1.15) + max(high - 1.15 * low, 1) * spacing / spacing[-1] for spacing in spacings]


MODAL_ANALYSIS = Estimator(
    name="modal-analysis",
    title=Message("Ages from lengths (modal analysis)"),
    purpose=Message("Splits numbers at length into age groups, by fitting one bell curve to each."),
    citation=f"{SHRIMP_PAPER}; Macdonald and Pitcher (1979)",
    tables=(FREQUENCY,),
    settings=(
        Setting("ages", Message("Number of ages"), 5, "whole", minimum=2, maximum=8),
        Setting("first_age", Message("Age of the first mode"), 1, "whole", maximum=4),
        Setting("means", Message("Starting means (mm)"), None, "numbers", maximum=1000),
        SAMPLE_SIZE,
    ),
    compute=_compute,
    simulate=simulate_lengths,
    order=50,
)
