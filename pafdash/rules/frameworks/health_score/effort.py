"""Removal advice for a fishery managed by effort. With constant catchability, ln(1 − F) is in proportion to effort."""

from dataclasses import dataclass
from functools import cached_property

from pafdash.messages import CHANCE, Format, Message, Term
from pafdash.policy.expression import Expr, constant, exp, known, log, where
from pafdash.rules.frameworks.health_score.scores import SCORE, SHARE, Scores
from pafdash.rules.inputs import Input, Note, Slider
from pafdash.rules.rule import PROPOSED_EFFORT, Consequence, Efforts

GROUP = "@removal"
FMSY = Term(
    Message("Fmsy"), Message("The share of new recruits caught each year that gives the most yield in the long run.")
)
NO_ERROR = Message(
    "The scores’ errors are not on record, so there is no interval. You can type a standard error under Settings in "
    "the sandbox."
)
_STANDARD_CHANGES = (
    (Message("More effort"), 0.1),
    (Message("As now"), 0),
    *((Message("Less effort"), change) for change in (-0.1, -0.25, -0.5)),
    (Message("No fishing"), -1),
)
_CHANGE = Format(0, percent=True).as_gap()


@dataclass(frozen=True, eq=False)
class Removal:
    scores: Scores

    @cached_property
    def target(self) -> Input:
        fmsy = self.scores.entry.fmsy
        meaning = Message("The fishing mortality to aim for. None has been agreed, so it starts at Fmsy.")
        label = Message("Target fishing mortality")
        return Input(
            "target_mortality", label, GROUP, SHARE, maximum=0.99, slider=Slider(0, 0.95), default=fmsy, meaning=meaning
        )

    @cached_property
    def effort_change(self) -> Expr:
        """Missing where nothing, or everything, is caught now."""
        return log(1 - self.target.value) / log(1 - self.scores.mortality) - 1

    def mortality_after(self, change: Expr) -> Expr:
        now = self.scores.mortality
        return where(change.equals(0), now, 1 - exp((1 + change) * log(1 - now)))

    @cached_property
    def cut(self) -> Note:
        target = self.target.value
        words = Message(
            "Taking {target} of recruits needs {change} less effort.",
            target=SHARE(target),
            change=_CHANGE(-self.effort_change),
        )
        return Note(words, (self.scores.mortality > target) & known(self.effort_change))

    def sentence(self) -> tuple[Note, ...]:
        now = self.scores.mortality
        target = self.target.value
        fmsy = self.scores.entry.fmsy
        taken = Message(
            "Fishing takes {rate} of new recruits, against an {term} of {fmsy}.",
            rate=SHARE.beside(fmsy)(now),
            term=FMSY,
            fmsy=SHARE(fmsy),
        )
        return (
            Note(taken, known(now)),
            self.cut,
            Note(Message("That is within the target of {target}.", target=SHARE(target)), now <= target),
            Note(Message("With every recruit caught, the change in effort cannot be worked out."), now >= 1),
        )

    def efforts(self) -> Efforts:
        scores = self.scores
        mortality = self.mortality_after(PROPOSED_EFFORT)
        health = scores.health(mortality)
        risk = scores.uncertain(health).chance_below(scores.points.limit)
        no_error = ~known(scores.uncertain(constant(0)).upper)
        steady = Note(Message("Each trap is taken to catch the same share of the lobster as now."))
        alone = Note(
            Message("Only the fishing mortality score moves. No accepted model says how the other three would follow.")
        )
        rows = [(label, constant(change)) for label, change in _STANDARD_CHANGES]
        return Efforts(
            rows=((Message("Reach the target"), self.effort_change), *rows),
            columns=(
                Consequence(
                    "fishing_mortality",
                    Message("Fishing mortality"),
                    SHARE(mortality),
                    (steady,),
                    flags=(Note(Message("over Fmsy"), mortality > scores.entry.fmsy + 1e-9),),
                ),
                Consequence(
                    "health_score", Message("Health score"), SCORE.beside(scores.points.limit)(health), (alone,)
                ),
                Consequence(
                    "limit_risk", Message("Chance of the critical zone"), CHANCE(risk), (Note(NO_ERROR, no_error),)
                ),
            ),
            zone=scores.zone(health),
        )
