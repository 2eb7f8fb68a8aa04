"""Makes a stock from a table, or takes one in from a pack's zip file. Nothing is saved unless all of it opens."""

import re
from collections.abc import Mapping
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from pafdash.advice.catalogue import Catalogue, changed_stock, check_stock
from pafdash.advice.scenario import unknown_input
from pafdash.editing import by_hand
from pafdash.editing.checks import check_year
from pafdash.editing.matching import read_yearly
from pafdash.editing.plain_stock import plain_stock
from pafdash.editing.templates import PLAIN, frameworks, from_template
from pafdash.editing.upkeep import LONGEST_NAME, checked_name, is_taken
from pafdash.editing.writing import Figures, pack_files
from pafdash.messages import InputError, Message, Text, Wording, excerpt
from pafdash.packs.archive import unpack
from pafdash.packs.audience import Audience
from pafdash.packs.changes import Changes, History
from pafdash.packs.identity import identity_file, identity_of, new_identity
from pafdash.packs.manifest import SLUG, FieldError
from pafdash.packs.pack import MANIFEST_FILE, blaming, pack_from
from pafdash.packs.rule_file import RuleFile
from pafdash.packs.stock import Stock
from pafdash.rules.inputs import read_choice
from pafdash.store.saving import DEVICE_NAMES, create_folder
from pafdash.tables.files import PACK_MEGABYTES, too_large
from pafdash.tables.headings import plain
from pafdash.tables.problems import OPTION_NAMES, Options, at_cell, options_from
from pafdash.tables.table import Table

_SETTINGS = (
    *("name", "framework", "column", "unit", "catch_unit", "lrp", "usr", "bmsy_years", "confirm"),
    *("removal_reference", "f_reference", "pressure", "more_is_worse", "more_is_better", *OPTION_NAMES),
)


@dataclass(frozen=True)
class NewStock:
    id: str
    files: Mapping[str, bytes]
    notes: tuple[Message, ...] = ()
    changes: Changes = field(default_factory=Changes)
    imported: bool = False  # so its author knows its files, and a fault can name them
    naming: Changes = field(default_factory=Changes)  # an imported copy's own name, which no undo takes away

    def opened(self) -> Stock:
        """The stock as it would be once saved. Raises `InputError` if it would not open."""
        pack = Path(self.id)
        stock = pack_from(pack, self._file, "user", by_hand=self.imported)
        with blaming(pack, MANIFEST_FILE) if self.imported else nullcontext():
            try:
                check_stock(stock)
                return changed_stock(stock, self.changes.followed_by(self.naming))
            except FieldError as error:
                raise error.within(stock.manifest.model_dump()) from error

    def named(self, catalogue: Catalogue, typed: str = "") -> "NewStock":
        """Under the name typed. Without one, a name that another stock has is followed by this one's id."""
        manifest = self.opened().manifest
        if typed.strip():
            name = checked_name(catalogue, self.id, typed)
            return replace(self, naming=Changes(name=name, short_name=name))
        names = (manifest.name, manifest.short_name)
        if not any(is_taken(catalogue, self.id, name) for name in names):
            return self
        name, short_name = (Text(f"{old.en} ({self.id})", f"{old.fr} ({self.id})") for old in names)
        note = Message("Another stock has its name, so it is called “{name}”. Its Data page can rename it.", name=name)
        return replace(self, naming=Changes(name=name, short_name=short_name), notes=(*self.notes, note))

    def save(self, catalogue: Catalogue, request: str = "") -> Path:
        """Its changes go first: without the pack they are unseen, whereas the pack without them would be wrong."""
        check_id(self.id, catalogue)
        self.opened()
        identity = new_identity(request)
        Audience(catalogue.data_folder).set_private(self.id, own=True, private=True)  # whatever had its id before
        history = History(catalogue.data_folder, self.id)
        saves = [] if self.naming.empty else [self.naming.model_copy(update={"is_first": True})]
        if not self.changes.empty:
            saves.append(self.changes.followed_by(self.naming))
        if saves or history.latest():  # an earlier pack's saves may have no stamp
            history.begin(identity, saves or [Changes()])
        folder = catalogue.data_folder / self.id
        try:
            create_folder(folder, {**self.files, identity_file(self.id): identity.encode()})
        except FileExistsError:
            raise _taken(self.id) from None
        return folder

    def _file(self, name: str) -> bytes:
        if len(self.files[name]) > PACK_MEGABYTES * 10**6:
            raise too_large(PACK_MEGABYTES)
        return self.files[name]


def made_by(catalogue: Catalogue, request: str) -> str | None:
    """The id of the stock that was saved with this `request`, if any."""
    made = (name for name in catalogue.stocks if identity_of(catalogue.data_folder, name).startswith(request))
    return next(made, None)


def id_from(name: str) -> str:
    """A stock's id, made from any name."""
    return "-".join(re.findall(r"[a-z0-9]+", plain(name)))[:40].strip("-")


def check_id(stock_id: str, catalogue: Catalogue | None = None) -> str:
    """The id in lower case. Raises `InputError` if it is not allowed, or the catalogue already has it."""
    key = stock_id.strip().lower()
    if not re.fullmatch(SLUG, key) or len(key) > 40 or DEVICE_NAMES.fullmatch(key):
        raise InputError(
            Message(
                "“{name}” cannot be a stock’s id. Use up to 40 letters, digits and hyphens.", name=excerpt(stock_id)
            )
        )
    if catalogue and (key in catalogue.folders or (catalogue.data_folder / key).exists()):
        raise _taken(key)
    return key


def matchable(settings: Mapping[str, str]) -> dict[str, Wording]:
    """By setting, what a column can be said to be under the framework that these settings choose."""
    framework = _framework(settings)
    parts = by_hand.PARTS
    if framework != PLAIN:
        parts = {name: entry.name for name, entry in frameworks()[framework].series.items()}
    return {by_hand.PREFIX + name: label for name, label in parts.items()}


def setting_names(settings: Mapping[str, str]) -> tuple[str, ...]:
    """All that a new stock takes, under the framework that these settings choose."""
    return *_SETTINGS, *matchable(settings)


def options_for(settings: Mapping[str, str]) -> Options:
    """The reader's share of a new stock's settings."""
    return options_from(settings, matchable(settings))


def _framework(settings: Mapping[str, str]) -> str:
    given = settings.get("framework")
    return read_choice("framework", given, tuple(frameworks())) if given else PLAIN


def from_table(
    stock_id: str, file_name: str, content: bytes, settings: Mapping[str, str], rule: RuleFile | None = None
) -> NewStock:
    """An unsaved stock, from a table's content and the user's answers to `setting_names`.

    Under another framework than the plain one, `rule` is saved over the template's rules, and supersedes them.
    """
    stock_id = check_id(stock_id)
    framework = _framework(settings)
    known = setting_names(settings)
    for name in settings:
        if name not in known:
            raise unknown_input(name, known, brief=False)
    options = options_for(settings)
    if framework == PLAIN:
        table, yearly = read_yearly(content, options)
        table.faults.raise_any()
        manifest, figures = plain_stock(table, yearly, settings, rule)
        _check_figures(manifest, figures, table)
    else:
        table, manifest, figures = from_template(framework, content, options, settings)
    name = excerpt(settings.get("name", "").strip() or stock_id, LONGEST_NAME)
    files = pack_files(manifest, figures, name, excerpt(file_name, 80), table)
    changes = Changes(rules=(rule,) if rule and framework != PLAIN else ())
    return NewStock(stock_id, files, tuple(table.notes), changes)


def _check_figures(manifest: Mapping[str, Any], figures: Figures, table: Table) -> None:
    """Refuses what the Data page would: a year in the future, and a stock or a catch below zero."""
    status = manifest["status"]
    amounts = {*status["indicators"], status.get("catch"), status.get("tac")}
    for name, points in figures.items():
        for year, point in points.items():
            try:
                check_year(year)
                if name in amounts and point.value < 0:
                    raise InputError(Message("It must be at least {limit}.", limit=0))
            except InputError as error:
                table.faults.add(point.line, at_cell(point.line, manifest["series"][name]["name"]["en"], error.message))
    table.faults.raise_any()


def from_archive(stock_id: str, content: bytes) -> NewStock:
    """An unsaved stock, from a pack's zip file."""
    files, changes = unpack(content)
    return NewStock(check_id(stock_id), files, changes=changes, imported=True)


def _taken(stock_id: str) -> InputError:
    return InputError(Message("There is already a stock with the id “{name}”. Choose another.", name=stock_id))
