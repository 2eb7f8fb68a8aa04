"""The one source of each zone's and each light's colours and shape, for pages and figures alike."""

from typing import NamedTuple

from pafdash.policy.lights import Colour
from pafdash.policy.zones import Zone

INK = "#16222e"
MUTED = "#4c5e70"
NAVY = "#12344d"
BLUE = "#0b62c0"
GREY = "#6f8090"
BARS = "#b9c9d8"
RULE = "#d5dde5"
PART_COLOURS = (NAVY, "#8db8e0", "#46618a", "#c9b8dd")  # dark and light in turn, and none a zone's
FONT = 'Inter, system-ui, -apple-system, "Segoe UI", Roboto, sans-serif'


class Look(NamedTuple):
    shape: str
    symbol: str  # the same shape, by Plotly's name
    strong: str
    on_strong: str
    soft: str
    track: str


LOOKS: dict[Colour | None, Look] = {
    "red": Look("■", "square", "#c73e29", "#ffffff", "#fbdcd5", "#efa494"),
    "yellow": Look("▲", "triangle-up", "#f2c84b", "#5c4300", "#fdf2cc", "#f5d36e"),
    "green": Look("●", "circle", "#17815f", "#ffffff", "#d9efe6", "#8fd3b9"),
    None: Look("?", "circle-open", GREY, "#ffffff", "#eef1f4", RULE),
}
ZONE_LOOKS: dict[Zone | None, Look] = {
    "critical": LOOKS["red"],
    "cautious": LOOKS["yellow"],
    "healthy": LOOKS["green"],
    "above_limit": Look("◆", "diamond", "#3c6e9f", "#ffffff", "#e0ebf6", "#a9c6e4"),
    None: LOOKS[None],
}


def rule_colour(place: int) -> str:
    """A published rule's colour, by its place in the pack. None is the user's blue."""
    colours = (
        "#8a3b00",
        "#00696b",
        "#7b2d8e",
        NAVY,
        "#5f6b00",
        "#a01850",
        "#3d4a9e",
        "#6b4a2b",
        "#00633a",
        "#5c5c5c",
        "#9c2a18",
        "#44697d",
        "#b3561b",
    )
    return colours[place % len(colours)]


def css_variables() -> str:
    palette = {"ink": INK, "muted": MUTED, "navy": NAVY, "blue": BLUE, "grey": GREY, "rule": RULE, "font": FONT}
    rules = [":root{" + "".join(f"--{name}:{value};" for name, value in palette.items()) + "}"]
    for name, look in [*LOOKS.items(), *ZONE_LOOKS.items()]:
        rules.append(
            f'[data-look="{name or "unknown"}"]{{--shape:"{look.shape}";--strong:{look.strong};'
            f"--on-strong:{look.on_strong};--soft:{look.soft}}}"
        )
    return "\n".join(rules)
