"""How a rule is shown: its captions, hints and plots. None of it can change the advice."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from pafdash.messages import RATE, Format, Wording
from pafdash.policy.expression import ALWAYS, Expr
from pafdash.rules.inputs import Input, Note
from pafdash.rules.pictures import Stack, Sweep


@dataclass(frozen=True, eq=False)
class Curve:
    """The removal rate, or the TAC, drawn against one input."""

    axis: Input
    title: Wording
    corners: tuple[Expr, ...]
    rates: tuple[Expr, Expr]  # the least and the most, which differ only where inputs are missing
    highest_rate: Expr  # what the rate axis must reach
    removal_reference: float | None = None  # only where it is measured the same way as the rule's rate
    scale: Expr = ALWAYS  # the plot, and its corners, are in the axis input times this
    format: Format = RATE  # of `rates`
    lever: Input | None = None  # what a user moves, where the axis is a step that nobody sets

    @property
    def level(self) -> Expr:
        """Where a scenario is along the axis."""
        return (self.axis.raw if self.axis.stand_in is None else self.axis.value) * self.scale

    @property
    def moved_input(self) -> Input:
        return self.lever or self.axis


@dataclass(frozen=True, eq=False)
class Link:
    """An input that the sandbox moves along with the curve's axis, until the user takes hold of it."""

    follower: str
    value: Expr
    label: Wording
    needs: str | None = None  # another follower, without which this one stays still


@dataclass(frozen=True, eq=False)
class Preset:
    """Inputs that one tap moves."""

    label: Wording
    values: Mapping[str, float]


@dataclass(frozen=True, eq=False)
class InputGroup:
    """Inputs that are shown together."""

    label: Wording
    inputs: tuple[str, ...]
    weight: str | None = None  # the input that weights the group
    weights: Mapping[str, str] = field(default_factory=dict)  # member → the input that weights it


@dataclass(frozen=True, eq=False)
class Presentation:
    """The pages leave out each part that is empty."""

    sentence: tuple[Note, ...] = ()
    caption: Wording | None = None  # over the answer, in place of its name and year
    scale: Wording | None = None  # after the answer, such as "out of 4"
    brief: tuple[Note, ...] = ()  # what matters most in the sentence, for the bar that stays on a phone's screen
    flags: tuple[Note, ...] = ()  # a few words beside the answer
    hints: tuple[Note, ...] = ()  # how far the nearest changes are; the first that holds leads
    ranges: tuple[Note, ...] = ()  # how sure the answer is
    groups: Mapping[str, InputGroup] = field(default_factory=dict)
    causes: tuple[tuple[Wording, tuple[str, ...]], ...] = ()  # the inputs that explain a change, in order
    curve: Curve | None = None
    sweeps: tuple[Sweep, ...] = ()
    links: tuple[Link, ...] = ()
    presets: tuple[Preset, ...] = ()
    stack: Stack | None = None


NO_PRESENTATION = Presentation()
