"""How the lights are coloured. Of these, only a flip can move the advice."""

from dataclasses import dataclass
from functools import partial

from pafdash.messages import InputError, Message
from pafdash.packs.manifest import LightsEntry
from pafdash.policy.lights import FEWEST_BASELINE_VALUES
from pafdash.rules.inputs import FLIP, read_bounded, read_choice
from pafdash.rules.parameters import Parameters, read_period

LIGHT_PARAMETERS = ("baseline", "lower_percentile", "upper_percentile", "summary", "colour_by")
WORST = "worst"
SUMMARIES = {"score": Message("Mean of the colours, scored 1 to 3"), "percentile": Message("Mean of the percentiles")}
COLOURINGS = {"percentile": Message("By rank among past years"), "reference": Message("By LRP and USR, where agreed")}


@dataclass(frozen=True)
class LightSettings:
    baseline: tuple[int, int]
    percentiles: tuple[float, float]
    summary: str
    colour_by: str
    flipped: tuple[str, ...]
    ranked: bool = True  # False where the stock has no percentile lights, and so none of these settings


def read_light_settings(lights: LightsEntry, parameters: Parameters) -> LightSettings:
    if lights.baseline is None:
        return LightSettings(lights.record, lights.percentiles, WORST, "reference", (), ranked=False)
    lower, upper = (
        parameters.take(name, partial(read_bounded, name, minimum=0, maximum=100), default)
        for name, default in zip(("lower_percentile", "upper_percentile"), lights.percentiles, strict=True)
    )
    if lower > upper:
        error = InputError(Message("The lower percentile must not be above the upper one."))
        parameters.refuse(error, "lower_percentile", "upper_percentile")
        lower, upper = lights.percentiles
    read_baseline = partial(read_period, "baseline", within=lights.record, fewest=FEWEST_BASELINE_VALUES)
    return LightSettings(
        baseline=parameters.take("baseline", read_baseline, lights.baseline),
        percentiles=(lower, upper),
        summary=parameters.take("summary", partial(read_choice, "summary", choices=tuple(SUMMARIES)), "score"),
        colour_by=parameters.take(
            "colour_by", partial(read_choice, "colour_by", choices=tuple(COLOURINGS)), str(lights.colour_by)
        ),
        flipped=parameters.take(FLIP, partial(_read_flips, lights), ()),
    )


def _read_flips(lights: LightsEntry, text: str) -> tuple[str, ...]:
    named = {read_choice(FLIP, name, lights.indicators) for name in text.split(",") if name.strip()}
    return tuple(name for name in lights.indicators if name in named)
