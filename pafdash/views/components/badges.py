"""Zones, lights and provenance, each shown by colour, word and shape."""

from typing import Any

from pafdash.locale import Translator
from pafdash.packs.manifest import Fact
from pafdash.policy.expression import Expr, known
from pafdash.policy.lights import COLOUR_WORDS, COLOURS, Colour
from pafdash.policy.zones import ZONE_WORDS, ZONES, Zone
from pafdash.provenance import PROVENANCE_WORDS, PROVENANCES, Provenance
from pafdash.rules.inputs import Note
from pafdash.views.markup import Content, Native
from pafdash.views.style import ZONE_LOOKS
from pafdash.views.writer import LiveWriter


def zone_badge(_: Translator, zone: Zone | None, **more: Any) -> Content:
    return _badge(zone, _(ZONE_WORDS[zone]), **more)


def _badge(zone: Zone | None, words: str, **more: Any) -> Content:
    shape = Native("span", ZONE_LOOKS[zone].shape, aria_hidden="true")
    return Native("span", [shape, " ", words], className="zone", data_look=zone or "unknown", **more)


def fact_badge(_: Translator, fact: Fact | None) -> Content:
    if fact and fact.zone == "not_assessed":
        return Native("span", _("Not assessed"), className="zone", data_look="unknown")
    return zone_badge(_, fact.zone if fact and fact.zone != "not_assessed" else None)


def live_zone_badge(write: LiveWriter, code: Expr) -> Content:
    badges = [zone_badge(write.translator, zone, **write.when(code.equals(place))) for place, zone in enumerate(ZONES)]
    return [*badges, zone_badge(write.translator, None, **write.when(~known(code)))]


def verdict_badge(words: str, passed: bool) -> Content:
    mark = Native("span", "✓" if passed else "✗", aria_hidden="true")
    return Native("span", [mark, " ", words], className="zone", data_look="green" if passed else "red")


def light(_: Translator, colour: Colour | None, unrated: bool = False) -> Content:
    return Native(
        "span",
        className="light unrated" if unrated else "light",
        data_look=colour or "unknown",
        role="img",
        aria_label=_(COLOUR_WORDS[colour]),
    )


def live_light(write: LiveWriter, code: Expr, spoken: bool = True) -> Content:
    notes = [Note(COLOUR_WORDS[colour], code.equals(place)) for place, colour in enumerate(COLOURS)]
    words = write.notes([*notes, Note(COLOUR_WORDS[None], ~known(code))], className="unseen") if spoken else None
    return [Native("span", className="light", aria_hidden="true", **write.look(code, COLOURS)), words]


def provenance_badge(_: Translator, provenance: Provenance, **more: Any) -> Content:
    return Native("span", _(PROVENANCE_WORDS[provenance]), className="provenance", data_provenance=provenance, **more)


def live_provenance_badge(write: LiveWriter, code: Expr) -> Content:
    return [
        provenance_badge(write.translator, provenance, **write.when(code.equals(place)))
        for place, provenance in enumerate(PROVENANCES)
    ]
