"""What a TAC would leave in the water, and how likely it is to pass a reference point."""

from dataclasses import dataclass

from pafdash.messages import CHANCE, RATE, ROUND_RATE, TONNES, WHOLE_PERCENT, Message
from pafdash.packs.stock import Stock, Unit
from pafdash.policy.expression import Expr, constant, maximum, minimum
from pafdash.rules.frameworks.harvest_curve.settings import Projection
from pafdash.rules.inputs import OPTIONS, Input, Note, Slider
from pafdash.rules.intervals import Estimate
from pafdash.rules.quota import risk_basis
from pafdash.rules.rule import PROPOSED_TAC, Consequence

_STOCK_LEFT = Message("Residual biomass left")
_LIMIT_RISK = Message("Risk of passing the LRP")


@dataclass(frozen=True, eq=False)
class Residual:
    """residual = biomass × (1 − loss) − TAC, where the loss is all that dies or leaves without being landed."""

    biomass: Estimate
    loss: Input
    limit_t: float
    yearly_losses: tuple[float, ...]

    def left_t(self, tac_t: Expr) -> Expr:
        return maximum(self.biomass.value * (1 - self.loss.value) - tac_t, 0)

    def risks(self, tac_t: Expr) -> tuple[Expr, Expr]:
        """The chance of ending below the LRP, at the chosen loss and at the worst year's, lower first."""
        losses = (self.loss.value, *map(constant, self.yearly_losses[-1:]))
        chances = [self.biomass.uncertain.chance_below((self.limit_t + tac_t) / (1 - loss)) for loss in losses]
        return minimum(*chances), maximum(*chances)

    def values(self, tac_t: Expr) -> dict[str, Expr]:
        least, most = self.risks(tac_t)
        return {"residual_t": self.left_t(tac_t), "limit_risk_least": least, "limit_risk_most": most}

    def columns(self) -> tuple[Consequence, Consequence]:
        loss = ROUND_RATE(self.loss.value)
        least, most = self.risks(PROPOSED_TAC)
        left = Message("The biomass, less a loss of {loss} before the next survey, less the TAC.", loss=loss)
        basis = risk_basis(self.biomass)
        if self.yearly_losses:
            span = Message(
                "It runs from a loss of {loss} to the worst of the {count} years on record, {worst}. The best was "
                "{best}, so the loss is far from certain.",
                loss=loss,
                count=len(self.yearly_losses),
                worst=WHOLE_PERCENT(self.yearly_losses[-1]),
                best=WHOLE_PERCENT(self.yearly_losses[0]),
            )
            basis += (Note(span),)
        return (
            Consequence(
                "stock_left", _STOCK_LEFT, TONNES.beside(self.limit_t)(self.left_t(PROPOSED_TAC)), (Note(left),)
            ),
            Consequence("limit_risk", _LIMIT_RISK, CHANCE(least), basis, up_to=CHANCE(most)),
        )


def residual_of(stock: Stock, unit: Unit, projection: Projection, biomass: Estimate) -> Residual:
    points = unit.series[stock.manifest.status.indicators[0]].reference_points
    assert points  # the pack's schema has checked
    losses = sorted(yearly_losses(stock, unit, projection).values())
    loss = Input(
        "loss",
        Message("Yearly loss, apart from fishing"),
        OPTIONS,
        ROUND_RATE,
        maximum=0.95,
        slider=Slider(0, 0.6),
        default=projection.loss,
        meaning=Message(
            "The share of the biomass that dies or leaves between surveys. It moves the risks, not the TAC."
        ),
    )
    return Residual(biomass, loss, points.limit, tuple(losses))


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


def unprojected_columns() -> tuple[Consequence, Consequence]:
    reason = (Note(Message("This stock’s pack gives no yearly loss, so nothing projects the stock.")),)
    return Consequence("stock_left", _STOCK_LEFT, None, reason), Consequence("limit_risk", _LIMIT_RISK, None, reason)


def reference_columns(biomass: Estimate, reference: float) -> tuple[Consequence, Consequence]:
    rate = RATE.beside(reference)(PROPOSED_TAC / biomass.value)
    risk = CHANCE(biomass.uncertain.chance_below(PROPOSED_TAC / reference))
    return (
        Consequence("removal_rate", Message("Removal rate"), rate),
        Consequence("reference_risk", Message("Risk of passing the removal reference"), risk, risk_basis(biomass)),
    )
