"""What a TAC would leave in the water, and how likely it is to pass a reference point."""

from dataclasses import dataclass
from functools import cached_property

from pafdash.messages import CHANCE, RATE, ROUND_RATE, TONNES, WHOLE_PERCENT, YEAR, Message, Wording
from pafdash.packs.stock import Stock, Unit
from pafdash.policy.carry_over import Lognormal, NextYear, interval_cv, log_sd_of
from pafdash.policy.expression import MISSING, Expr, constant, known, maximum, minimum, where
from pafdash.policy.zones import ReferencePoints
from pafdash.rules import terms
from pafdash.rules.frameworks.harvest_curve.record import StockRecord, record_of
from pafdash.rules.frameworks.harvest_curve.risk_inputs import Recruits, loss_input, recruits_of, survival_span
from pafdash.rules.frameworks.harvest_curve.settings import Projection
from pafdash.rules.inputs import Input, Note
from pafdash.rules.intervals import Estimate
from pafdash.rules.quota import risk_basis
from pafdash.rules.rule import PROPOSED_TAC, Consequence

NO_FORECAST = Message(
    "This survey has no forecast of recruits, so they come from the record, and the risk of falling below the USR is "
    "exploratory."
)
_STOCK_LEFT = Message("Residual biomass left")
_LIMIT_RISK = Message("Risk of falling below the LRP")
_UPPER_RISK = Message("Risk of falling below the USR")


@dataclass(frozen=True, eq=False)
class Risks:
    """The two risks of `policy.carry_over`. The loss is all that dies or leaves without being landed."""

    biomass: Estimate
    record: StockRecord
    loss: Input
    span: tuple[Input, ...]  # see `survival_span`
    recruits: Recruits
    points: ReferencePoints
    worst_loss: float | None  # in the stock's own series of residuals

    @property
    def inputs(self) -> tuple[Input, ...]:
        return (self.loss, *self.span, *self.recruits.inputs)

    @cached_property
    def _next_year(self) -> NextYear:
        """Missing for a start-of-year biomass, which has a whole year to go before the fishery."""
        survivors_t = MISSING if self.record.start_of_year else self.biomass.value * (1 - self.loss.value)
        return NextYear(Lognormal(survivors_t, log_sd_of(interval_cv(self.biomass.uncertain))), self.recruits.expected)

    def _risks(self, tac_t: Expr) -> tuple[Expr, Expr]:
        upper_t = self.points.upper
        return (
            self._next_year.residual_below(self.points.limit, tac_t),
            MISSING if upper_t is None else self._next_year.biomass_below(upper_t, tac_t),
        )

    def _limit_risk_range(self, tac_t: Expr) -> tuple[Expr, Expr]:
        """From the survey's limits, at the user's loss or else the pack's, and at the worst year's. Lower first."""
        losses = [where(self.loss.moved, self.loss.value, self.record.usual_loss)]
        losses += [] if self.worst_loss is None else [constant(self.worst_loss)]
        chances = [self.biomass.uncertain.chance_below((self.points.limit + tac_t) / (1 - loss)) for loss in losses]
        return minimum(*chances), maximum(*chances)

    def values(self, tac_t: Expr) -> dict[str, Expr]:
        limit_risk, upper_risk = self._risks(tac_t)
        least, most = self._limit_risk_range(tac_t)
        return {
            "residual_t": self._next_year.residual_t(tac_t),
            "limit_risk": limit_risk,
            "upper_risk": upper_risk,
            "next_biomass_t": self._next_year.mean_t(tac_t),
            "limit_risk_least": least,
            "limit_risk_most": most,
        }

    def notes(self, limit_risk: Expr, upper_risk: Expr) -> tuple[Note, ...]:
        """Both risks in one sentence, since recruits can hide the first behind the second."""
        first = Message(
            "At this TAC, the risk that what is left falls below the {lrp} is {risk}.",
            lrp=terms.LRP,
            risk=CHANCE(limit_risk),
        )
        figures: dict[str, Wording] = {"sentence": first, "usr": terms.USR, "risk": CHANCE(upper_risk)}
        both = Message("{sentence} The risk that next year’s biomass falls below the {usr} is {risk}.", **figures)
        unforeseen = Message(
            "{sentence} The risk that next year’s biomass falls below the {usr} is {risk} (exploratory).", **figures
        )
        return (
            Note(first, known(limit_risk) & ~known(upper_risk)),
            Note(both, known(upper_risk) & self.recruits.foreseen),
            Note(unforeseen, known(upper_risk) & ~self.recruits.foreseen),
        )

    def warnings(self, upper_risk: Expr) -> tuple[Note, ...]:
        return (Note(NO_FORECAST, known(upper_risk) & ~self.recruits.foreseen),)

    def columns(self) -> tuple[Consequence, ...]:
        if self.record.start_of_year:
            return _blank_columns(Message("The biomass is from the start of the year. The outlook projects it."))
        left = Message(
            "The biomass, less a loss of {loss} before the next survey, less the TAC.", loss=ROUND_RATE(self.loss.value)
        )
        left_t = TONNES.beside(self.points.limit)(self._next_year.residual_t(PROPOSED_TAC))
        limit_risk, upper_risk = self._risks(PROPOSED_TAC)
        columns = (
            Consequence("stock_left", _STOCK_LEFT, left_t, (Note(left), *self._loss_basis())),
            Consequence("limit_risk", _LIMIT_RISK, CHANCE(limit_risk), self._limit_basis()),
        )
        if self.points.upper is None:
            return columns
        exploratory = Note(Message("exploratory"), known(upper_risk) & ~self.recruits.foreseen)
        upper = Consequence("upper_risk", _UPPER_RISK, CHANCE(upper_risk), self._upper_basis(), flags=(exploratory,))
        return (*columns, upper)

    def _loss_basis(self) -> tuple[Note, ...]:
        first, last, _lowest, _highest = (entry.value for entry in self.span)
        recent = Message(
            "That loss is the mean of the last five on record, {first} to {last}.", first=YEAR(first), last=YEAR(last)
        )
        usual = Message("Fewer than five yearly losses are on record, so that is the pack’s usual one.")
        return Note(recent, ~self.loss.moved & known(first)), Note(usual, ~self.loss.moved & ~known(first))

    def _limit_basis(self) -> tuple[Note, ...]:
        _first, _last, lowest, highest = (entry.value for entry in self.span)
        varied = Message(
            "It leaves out the changes in survival from year to year, which has run from {lowest} to {highest}.",
            lowest=WHOLE_PERCENT(lowest),
            highest=WHOLE_PERCENT(highest),
        )
        judged = Note(Message("The LRP is judged on the residual, before any recruits."))
        return (judged, *risk_basis(self.biomass), Note(varied, highest > lowest))

    def _upper_basis(self) -> tuple[Note, ...]:
        recruits = self.recruits
        mean_t = recruits.expected.mean
        added = Message("Next year’s biomass is the residual plus recruits of about {tonnes}.", tonnes=TONNES(mean_t))
        return (
            Note(added, known(mean_t)),
            Note(NO_FORECAST, known(mean_t) & ~recruits.foreseen),
            Note(
                Message("It needs a forecast of recruits, with its standard error."), ~known(recruits.expected.log_sd)
            ),
        )


def risks_of(stock: Stock, unit: Unit, projection: Projection, biomass: Estimate) -> Risks:
    points = unit.series[stock.manifest.status.indicators[0]].reference_points
    assert points  # the pack's schema has checked
    record = record_of(stock, unit, projection)
    worst_loss = max(yearly_losses(stock, unit, projection).values(), default=None)
    recruits = recruits_of(stock, unit, record)
    return Risks(biomass, record, loss_input(record), survival_span(record), recruits, points, worst_loss)


def yearly_losses(stock: Stock, unit: Unit, projection: Projection) -> dict[int, float]:
    """1 − (residual + landings) ÷ last year's biomass, in each year that has all three."""
    status = stock.manifest.status
    if not projection.residual or not status.catch:
        return {}
    residual, landings, biomass = (
        unit.series[name] for name in (projection.residual, status.catch, status.indicators[0])
    )
    years = [year for year in residual.values if year in landings.values and biomass.at(year - 1) > 0]
    return {year: 1 - (residual.at(year) + landings.at(year)) / biomass.at(year - 1) for year in years}


def unprojected_columns() -> tuple[Consequence, ...]:
    return _blank_columns(Message("This stock’s pack gives no yearly loss, so nothing projects the stock."))


def _blank_columns(reason: Message) -> tuple[Consequence, ...]:
    basis = (Note(reason),)
    return Consequence("stock_left", _STOCK_LEFT, None, basis), Consequence("limit_risk", _LIMIT_RISK, None, basis)


def reference_columns(biomass: Estimate, reference: float) -> tuple[Consequence, Consequence]:
    rate = RATE.beside(reference)(PROPOSED_TAC / biomass.value)
    risk = CHANCE(biomass.uncertain.chance_below(PROPOSED_TAC / reference))
    return (
        Consequence("removal_rate", Message("Removal rate"), rate),
        Consequence("reference_risk", Message("Risk of passing the removal reference"), risk, risk_basis(biomass)),
    )
