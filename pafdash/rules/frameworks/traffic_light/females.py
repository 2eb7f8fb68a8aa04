"""The check against the removal reference, which limits the catch of females and not the whole catch."""

from dataclasses import dataclass

from pafdash.messages import CHANCE, PERCENT, ROUND_RATE, WHOLE_PERCENT, Format, Message
from pafdash.packs.stock import Series
from pafdash.policy.expression import Expr, known, where
from pafdash.rules import terms
from pafdash.rules.inputs import SETTINGS, Input, Note, Slider
from pafdash.rules.intervals import Estimate
from pafdash.rules.quota import risk_basis
from pafdash.rules.rule import PROPOSED_TAC, Consequence

_RATIO = Format(2)


@dataclass(frozen=True, eq=False)
class FemaleCheck:
    """Estimates female exploitation as the total rate times the year's ratio of the two (our reading)."""

    ratio: Input
    reference: float

    def rate(self, removal_rate: Expr) -> Expr:
        return where(removal_rate > 0, removal_rate * self.ratio.value, 0)

    def warnings(self, removal_rate: Expr, most_rate: Expr) -> tuple[Note, ...]:
        rate = self.rate(removal_rate)
        over = Message(
            "This TAC would take about {rate} of the females, over the {term} of {reference}.",
            rate=PERCENT.beside(self.reference)(rate),
            term=terms.REMOVAL_REFERENCE,
            reference=ROUND_RATE(self.reference),
        )
        unchecked = Message(
            "The advice is not checked against the {term}, which needs a single TAC and the year’s ratio of "
            "female to total exploitation.",
            term=terms.REMOVAL_REFERENCE,
        )
        return Note(over, rate > self.reference), Note(unchecked, ~known(rate) & (most_rate > 0))

    def rate_column(self, biomass: Estimate, cautions: tuple[Note, ...]) -> Consequence:
        basis = Message(
            "The removal reference of {reference} is on females alone. Our estimate is the removal rate times "
            "{ratio}, the year’s ratio of female to total exploitation.",
            reference=ROUND_RATE(self.reference),
            ratio=_RATIO(self.ratio.value),
        )
        absent = Message("This year has no ratio of female to total exploitation. Give one under Settings.")
        rate = PERCENT.beside(self.reference)(self.rate(PROPOSED_TAC / biomass.value))
        notes = Note(basis, known(self.ratio.value)), Note(absent, ~known(self.ratio.value))
        return Consequence("female_exploitation", Message("Females taken"), rate, notes, cautions=cautions)

    def risk_column(self, biomass: Estimate) -> Consequence:
        # The reference is passed if the true biomass is below the one at which this TAC just meets it.
        risk = biomass.uncertain.chance_below(PROPOSED_TAC * self.ratio.value / self.reference)
        basis = (*risk_basis(biomass), Note(Message("The ratio is held fixed.")))
        return Consequence("reference_risk", Message("Risk of passing the removal reference"), CHANCE(risk), basis)


def ratio_input(female: Series, overall: Series) -> Input:
    ratios = {year: value / overall.at(year) for year, value in female.values.items() if overall.at(year) > 0}
    return Input(
        "female_ratio",
        Message("Female ÷ total exploitation"),
        SETTINGS,
        _RATIO,
        maximum=10,
        slider=Slider(0.5, 2),
        series=female.derived(ratios),
        record=(min(ratios.values()), max(ratios.values())) if ratios else None,
        optional=True,
        meaning=Message(
            "Turns the removal rate into an estimate of the share of females taken. It does not move the TAC."
        ),
    )


def mix_warnings(spawners: Input, biomass: Input) -> tuple[Note, ...]:
    """The ratio only holds while spawners are a usual share of the biomass."""
    assert spawners.series and biomass.series
    totals = biomass.series
    shares = [value / totals.at(year) for year, value in spawners.series.values.items() if totals.at(year) > 0]
    if not shares:
        return ()
    share = spawners.value / biomass.value
    low = min(shares)
    high = max(shares)
    unusual = Message(
        "Spawners are {share} of the biomass here, against {low} to {high} on record, so the estimate of "
        "females taken is unreliable.",
        share=WHOLE_PERCENT.beside(low, high)(share),
        low=WHOLE_PERCENT(low),
        high=WHOLE_PERCENT(high),
    )
    return (
        Note(unusual, ((share < low) | (share > high)) & (share <= 1)),
        Note(Message("The spawning stock is part of the survey biomass, so it cannot really be larger."), share > 1),
    )
