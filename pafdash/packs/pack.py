"""Reads a stock pack: a folder with `stock.toml` and its CSV tables."""

import hashlib
import json
import re
import tomllib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any, TypeVar

from pydantic import ValidationError

from pafdash.messages import NUMBER, InputError, Message, excerpt
from pafdash.packs.manifest import FORMAT_VERSION, LARGEST_VALUE, SLUG, FieldError, Manifest, Section
from pafdash.packs.observations import ObservationReader
from pafdash.packs.outlook import OutlookEntry, UnitOutlook, check_against_pack
from pafdash.packs.rows import pack_rows
from pafdash.packs.stock import Observation, Series, Stock, Unit
from pafdash.provenance import Provenance
from pafdash.tables.files import PACK_MEGABYTES, as_utf8, read_bytes
from pafdash.tables.problems import about

MANIFEST_FILE = "stock.toml"
_UNKNOWN_KEY = ("extra_forbidden", "unexpected_keyword_argument")
_Model = TypeVar("_Model", bound=Section)


def read_pack(folder: Path, at_best: Provenance = "published") -> Stock:
    """Read and check a pack. No figure in it gets a stronger provenance than `at_best`."""
    return pack_from(folder, lambda name: read_bytes(folder / name, PACK_MEGABYTES), at_best)


def pack_from(folder: Path, read: Callable[[str], bytes], at_best: Provenance, by_hand: bool = True) -> Stock:
    """As `read_pack`, for files that need not be on a disk. `read` gives one by its name.

    Unless the manifest was written `by_hand`, a fault names neither it nor its keys, which the user has never seen.
    """
    with blaming(folder, MANIFEST_FILE) if by_hand else nullcontext():
        if not re.fullmatch(SLUG, folder.name.lower()):
            raise InputError(Message("The folder’s name is the stock’s id: use only letters, digits and hyphens."))
        manifest = parse_manifest(read(MANIFEST_FILE))
    real = _layer(folder, read, manifest, at_best, demo=False)
    if not any(entry.demo for entry in manifest.tables):
        return real
    demo = _layer(folder, read, manifest, at_best, demo=True)
    return replace(real.spanning_its_data(), demo=demo.spanning_its_data())


def _layer(folder: Path, read: Callable[[str], bytes], manifest: Manifest, at_best: Provenance, demo: bool) -> Stock:
    observations = ObservationReader(manifest, "simulated" if demo else at_best)
    for entry in manifest.tables:
        if entry.demo != demo:
            continue
        with blaming(folder, entry.file):
            observations.add(entry, pack_rows(read(entry.file), manifest, entry.decimal or ""))
    unit_ids: list[str | None] = [*manifest.units] or [None]
    units = {}
    for unit_id in unit_ids:
        found = {name: observations.of(unit_id, name) for name in manifest.series}
        units[unit_id] = unit_of(manifest, unit_id, found, frozenset(observations.withheld[unit_id]))
    return Stock(folder.name.lower(), manifest, units, digest_of(manifest, units), at_best, is_demo=demo)


@contextmanager
def blaming(folder: Path, file: str) -> Iterator[None]:
    """Put the file's name in front of any message about its content, and the key at fault after it."""
    try:
        yield
    except InputError as error:
        place = f"{folder.name}/{file}".lstrip("/")
        message = error.with_key if isinstance(error, FieldError) else error.message
        raise InputError(about(place, message)) from error


def validated(model: type[_Model], content: object, field: str = "") -> _Model:
    """Check `content` against a schema, and name the first field that fails."""
    try:
        return model.model_validate(content)
    except ValidationError as error:
        # A misspelt key also leaves the right one missing; the misspelling is the more useful to hear of.
        fault = min(error.errors(), key=lambda fault: fault["type"] not in _UNKNOWN_KEY)
        cause = fault.get("ctx", {}).get("error")
        document = None if field else content
        if isinstance(cause, FieldError):
            raise cause.within(document) from None
        path = [field, *(str(part + 1) if isinstance(part, int) else part for part in fault["loc"])]
        problem = cause.message if isinstance(cause, InputError) else _problem(fault["type"], fault.get("ctx", {}))
        raise FieldError(".".join(part for part in path if part not in ("", "[key]")), problem, document) from None


def _problem(kind: str, context: Mapping[str, Any]) -> Message:
    match kind:
        case "missing":
            return Message("It is required.")
        case _ if kind in _UNKNOWN_KEY:
            return Message("The format has no such field.")
        case "literal_error":
            return Message("Choose from: {choices}.", choices=tuple(context["expected"].split("'")[1::2]))
        case "greater_than_equal":
            return Message("It must be at least {limit}.", limit=NUMBER(context["ge"]))
        case "greater_than":
            return Message("It must be above {limit}.", limit=NUMBER(context["gt"]))
        case "less_than_equal":
            return Message("It must be at most {limit}.", limit=NUMBER(context["le"]))
        case "float_type" | "finite_number":
            return Message("It must be a finite number, without quotes.")
        case "int_type":
            return Message("It must be a whole number, without quotes.")
        case "string_pattern_mismatch":
            return Message("It must match the pattern {pattern}.", pattern=context["pattern"])
        case "too_long" | "string_too_long":
            return Message("It is longer than the limit of {limit}.", limit=context["max_length"])
        case "too_short":
            return Message("It has too few entries.")
    return Message("It has the wrong kind of value.")


def parse_toml(file: bytes, hint: Message | None = None) -> dict[str, Any]:
    """`hint` follows the message about a fault of syntax."""
    text = as_utf8(file)[0].decode()
    try:
        content = tomllib.loads(text)
        json.dumps(content, default=str)  # Python reads a hexadecimal number of any length, but will not write it
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        problem = Message("The file is not valid TOML: {detail}.", detail=excerpt(error, 120))
        raise InputError(Message("{first} {second}", first=problem, second=hint) if hint else problem) from error
    except ValueError as error:
        raise InputError(Message("The file holds a number that is too long to read.")) from error
    return content


def parse_manifest(file: bytes) -> Manifest:
    content = parse_toml(file)
    check_format(content, FORMAT_VERSION)
    manifest = validated(Manifest, content)
    outlook_entry(manifest)
    return manifest


def outlook_entry(manifest: Manifest) -> OutlookEntry:
    """The section `[outlook]`, checked."""
    entry = validated(OutlookEntry, manifest.outlook, "outlook")
    check_against_pack(entry, manifest)
    return entry


@lru_cache(maxsize=64)
def stored_outlook(stock: Stock, unit: Unit) -> OutlookEntry:
    """Everything that is stored for this unit's outlook."""
    entry = outlook_entry(stock.manifest)
    return entry.overlaid(entry.units.get(unit.id or "", UnitOutlook()))


def check_format(content: object, newest: int) -> None:
    """Refuse a file in a newer format, before its unknown keys can be called mistakes."""
    version = content.get("format") if isinstance(content, dict) else None
    if isinstance(version, int) and newest < version <= LARGEST_VALUE:  # the schema refuses one too long to quote
        problem = Message(
            "It has format {version}, but this pafdash reads up to {newest}. Upgrade pafdash.",
            version=excerpt(version),
            newest=newest,
        )
        raise FieldError("format", problem)


def unit_of(
    manifest: Manifest, unit_id: str | None, found: Mapping[str, Mapping[int, Observation]], withheld: frozenset[int]
) -> Unit:
    """A unit with every series in the manifest. `found` holds observations by series and year."""
    own_references = manifest.units[unit_id].references if unit_id else {}
    status = manifest.status
    scale = 1 if status.removal and manifest.series[status.removal].is_fraction else 100
    removal_reference = status.removal_reference and round(scale * status.removal_reference, 10)
    series = {
        name: Series(
            name,
            entry,
            dict(sorted(found.get(name, {}).items())),
            own_references.get(name, entry.reference),
            removal_reference if name == status.removal else None,
        )
        for name, entry in manifest.series.items()
    }
    name = manifest.units[unit_id].name if unit_id else manifest.name
    return Unit(unit_id, name, series, withheld)


def digest_of(manifest: Manifest, units: Mapping[str | None, Unit]) -> str:
    """Hash the numbers and not the wording, so a better translation or a re-saved table leaves links good.

    Of the rules in formulas it covers only the default one, so that offering another leaves links good too.
    """
    numbers = {
        f"{unit.id}/{series.id}": [
            series.entry.more_is_worse,
            series.reference_points and series.reference_points.points,
            [
                (year, found.value, found.interval and (found.interval.lower, found.interval.upper))
                for year, found in series.observations.items()
            ],
        ]
        for unit in units.values()
        for series in unit.series.values()
    }
    groups = {name: group.indicators for name, group in manifest.lights.groups.items()}
    defaults = [manifest.default_year, manifest.default_rule, manifest.default_unit]
    settings = [
        defaults,
        {manifest.default_rule: formula_numbers(manifest.rules[manifest.default_rule])} | manifest.coded_rules,
        manifest.settings,
        manifest.status.removal_reference,
        manifest.lights.record,
        groups,
    ]
    return short_hash([numbers, settings])


def formula_numbers(rule: Mapping[str, Any]) -> list[object]:
    """What can move a formula rule's advice, without its labels. The rule has not been checked yet."""
    numbers = [rule.get("status")]
    for table in (rule.get("parameters"), rule.get("steps")):
        for name, entry in sorted(table.items()) if isinstance(table, dict) else ():
            given = entry if isinstance(entry, dict) else {"value": entry}
            numbers += [name, given.get("value", given.get("formula")), given.get("minimum"), given.get("maximum")]
    return numbers


def short_hash(content: object) -> str:
    text = json.dumps(_without_words(content), sort_keys=True, default=str)
    return hashlib.sha256(text.encode()).hexdigest()[:8]


def _without_words(content: Any) -> Any:
    if isinstance(content, dict):
        return {key: _without_words(value) for key, value in content.items() if key not in ("en", "fr")}
    return [_without_words(item) for item in content] if isinstance(content, list) else content
