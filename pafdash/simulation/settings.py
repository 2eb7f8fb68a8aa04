"""An outlook's settings. One that is not given takes its value from the model and the stock."""

import math
from dataclasses import dataclass
from typing import get_args

from pafdash.advice.query import OUTLOOK_PREFIX
from pafdash.messages import ROUND_RATE, TONNES, WHOLE_PERCENT, YEAR, Format, Message, Wording
from pafdash.packs.manifest import FIRST_YEAR, LARGEST_VALUE, LAST_YEAR
from pafdash.packs.outlook import ModelName
from pafdash.rules.inputs import SETTINGS, Input
from pafdash.rules.parameters import Parameters
from pafdash.simulation.plans import MOST_YEARS

PREFIX = OUTLOOK_PREFIX
PLAN = "plan"
PLAN_SEPARATOR = "~"  # between several in an address; a comma could be read as part of a number
MOST_DRAWS = 50_000
MODEL_NAMES: tuple[ModelName, ...] = get_args(ModelName)
MODEL_WORDS: dict[str, Wording] = {
    "carry-over": Message("Survivors plus recruits"),
    "production": Message("Surplus production (Schaefer)"),
    "supplied": Message("Your own table"),
}
_COUNT = Format()
_ERROR = Format(2, trim=True)

_ENTRIES = (
    Input("model", Message("Model"), SETTINGS, choices=MODEL_WORDS),
    Input("years", Message("Years"), SETTINGS, _COUNT, minimum=1, maximum=MOST_YEARS, default=5, whole=True),
    Input("draws", Message("Draws"), SETTINGS, _COUNT, minimum=1, maximum=MOST_DRAWS, default=5000, whole=True),
    Input("seed", Message("Seed"), SETTINGS, YEAR, maximum=2**32 - 1, default=2025, whole=True),
    Input(
        "productivity",
        Message("Productivity"),
        SETTINGS,
        default=0,
        choices={
            "average": Message("The record’s average"),
            "recent": Message("As in the last five years"),
            "low": Message("As in the worst five years in a row"),
        },
    ),
    Input(
        "survival",
        Message("Survival"),
        SETTINGS,
        default=0,
        choices={"recent": Message("Stays as it has been lately"), "average": Message("Returns to its average")},
    ),
    Input("loss", Message("Yearly loss, apart from fishing"), SETTINGS, ROUND_RATE, maximum=0.95),
    Input(
        "survival_error",
        Message("Yearly change in survival (0.1 is about 10%)"),
        SETTINGS,
        _ERROR,
        maximum=1,
        default=0,
    ),
    Input("biomass_cv", Message("Typical error of today’s biomass"), SETTINGS, WHOLE_PERCENT, maximum=1),
    Input("observation_error", Message("Survey error (0.1 is about 10%)"), SETTINGS, _ERROR, maximum=1),
    Input("process_error", Message("Chance swings in the stock (0.1 is about 10%)"), SETTINGS, _ERROR, maximum=2),
    Input("r", Message("Growth rate, r"), SETTINGS, Format(3, trim=True), minimum=0.001, maximum=3),
    Input("k", Message("Carrying capacity, K"), SETTINGS, TONNES, minimum=0.001, maximum=LARGEST_VALUE),
    Input("target", Message("Rebuilding target"), SETTINGS, TONNES, maximum=LARGEST_VALUE),
    Input(
        "target_chance",
        Message("Chance of being above it"),
        SETTINGS,
        WHOLE_PERCENT,
        minimum=0.01,
        maximum=0.99,
        default=0.75,
    ),
    Input("target_year", Message("By the fishery of"), SETTINGS, YEAR, FIRST_YEAR, LAST_YEAR, whole=True),
    Input("price", Message("Price per pound ($)"), SETTINGS, Format(2), maximum=1e5, optional=True),
)
OUTLOOK_SETTINGS = {entry.name: entry for entry in _ENTRIES}
# Those that say how the stock behaves. Giving one makes the outlook the user's own.
MODEL_SETTINGS = (
    *("productivity", "survival", "loss", "survival_error", "biomass_cv"),
    *("observation_error", "process_error", "r", "k"),
)


@dataclass(frozen=True)
class OutlookSettings:
    """Those that were given. A choice's value is its position."""

    given: tuple[tuple[str, float], ...] = ()

    def __contains__(self, name: str) -> bool:
        return name in dict(self.given)

    def get(self, name: str, default: float | None = None) -> float:
        return dict(self.given).get(name, OUTLOOK_SETTINGS[name].default if default is None else default)

    def choice(self, name: str) -> str | None:
        return None if math.isnan(self.get(name)) else OUTLOOK_SETTINGS[name].write(self.get(name))

    def choosing(self, name: str, choice: str) -> "OutlookSettings":
        return OutlookSettings(tuple((dict(self.given) | {name: OUTLOOK_SETTINGS[name].read(choice)}).items()))

    def only(self, *names: str) -> "OutlookSettings":
        return OutlookSettings(tuple((name, value) for name, value in self.given if name in names))


def read_settings(parameters: Parameters) -> OutlookSettings:
    """Takes each of them that is there, under its prefix."""
    found = {name: parameters.take(PREFIX + name, entry.read, math.nan) for name, entry in OUTLOOK_SETTINGS.items()}
    return OutlookSettings(tuple((name, value) for name, value in found.items() if not math.isnan(value)))
