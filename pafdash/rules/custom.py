"""A user's own rule, as it is written in a link or on a command line."""

import base64
import re
import zlib
from dataclasses import dataclass
from itertools import pairwise

from pafdash.messages import NUMBER, InputError, Message, Wording, excerpt
from pafdash.packs.rule_file import MOST_KILOBYTES
from pafdash.rules.inputs import read_bounded
from pafdash.rules.parameters import Parameters
from pafdash.tables.numbers import plain_number

CUSTOM = "custom"
RULE_FILE = "rule.file"
CORNER_PARAMETERS = ("corners", "name")
DESIGN_PARAMETERS = (*CORNER_PARAMETERS, RULE_FILE)
FEWEST_CORNERS = 2
MOST_CORNERS = 12
LONGEST_NAME = 40
MOST_BIOMASS = 1e12
LONGEST_IN_LINK = 3500  # servers and proxies refuse an address of over about 4,000 characters

Corners = tuple[tuple[float, float], ...]


@dataclass(frozen=True)
class CustomRule:
    corners: Corners = ()  # biomass and removal rate, in order of biomass
    name: str = ""
    formulas: bytes = b""  # or else a rule file


def read_design(parameters: Parameters) -> CustomRule | None:
    """None where the rule is missing or refused."""
    if RULE_FILE in parameters.unread:
        return parameters.take(RULE_FILE, lambda text: CustomRule(formulas=unpack_rule(text)), None)
    if "corners" not in parameters.unread:
        parameters.refuse(InputError(Message("A custom rule needs corners, such as corners=10000:0,41400:0.346.")))
    corners = parameters.take("corners", _read_corners, None)
    name = parameters.take("name", _read_name, "")
    return CustomRule(corners, name) if corners else None


def pack_rule(text: str) -> str:
    """A rule file's text as a link carries it: compressed, in URL-safe Base64."""
    return base64.urlsafe_b64encode(zlib.compress(text.encode(), 9)).decode().rstrip("=")


def unpack_rule(packed: str) -> bytes:
    damaged = InputError(Message("The rule in this link is damaged or cut short. Ask for the link again."))
    if not re.fullmatch(r"[\w=\s-]*", packed, re.ASCII):
        raise damaged
    unpacker = zlib.decompressobj()
    try:
        content = unpacker.decompress(base64.urlsafe_b64decode(packed.strip() + "=="), MOST_KILOBYTES * 1000)
    except (ValueError, zlib.error):
        raise damaged from None
    if not unpacker.eof:
        raise damaged
    return content


def write_corners(corners: Corners) -> str:
    return ",".join(f"{plain_number(biomass)}:{plain_number(rate)}" for biomass, rate in corners)


def _read_corners(text: str) -> Corners:
    pairs = [part.split(":") for part in text.split(",", MOST_CORNERS)]
    if not FEWEST_CORNERS <= len(pairs) <= MOST_CORNERS or any(len(pair) != 2 for pair in pairs):
        raise InputError(
            Message(
                "corners takes {fewest} to {most} pairs of biomass:rate with commas between, such as "
                "10000:0,41400:0.346. Write decimals with a point.",
                fewest=FEWEST_CORNERS,
                most=MOST_CORNERS,
            )
        )
    corners = tuple(_read_corner(number, *pair) for number, pair in enumerate(pairs, 1))
    for number, ((before, _), (biomass, _)) in enumerate(pairwise(corners), 2):
        if biomass <= before:
            raise InputError(out_of_order(number, NUMBER(biomass), NUMBER(before)))
    return corners


def out_of_order(number: Wording, biomass: Wording, before: Wording) -> Message:
    return Message(
        "The corners are out of order: corner {number}, at {biomass}, must be above the one before it, at {before}.",
        number=number,
        biomass=biomass,
        before=before,
    )


def _read_corner(number: int, biomass: str, rate: str) -> tuple[float, float]:
    return (
        read_bounded(Message("corners, biomass {number}", number=number), biomass, 0, MOST_BIOMASS),
        read_bounded(Message("corners, rate {number}", number=number), rate, 0, 1, percent=True),
    )


def _read_name(text: str) -> str:
    if len(text) > LONGEST_NAME:
        problem = Message("It is longer than the limit of {limit}.", limit=LONGEST_NAME)
        raise InputError(Message("{name}: {problem}", name="name", problem=problem))
    return excerpt(text, LONGEST_NAME).strip()
