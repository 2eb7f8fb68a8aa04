"""Finds the stock packs, and builds their rules."""

import os
import re
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from pathlib import Path

from platformdirs import user_data_path

from pafdash.advice.layers import with_changes
from pafdash.advice.lazy import ByStock
from pafdash.advice.query import PAGE_NAMES, REFUSED_IN_A_PACK
from pafdash.estimators import CHAIN_NAMES, NAMES
from pafdash.logs import log_fault
from pafdash.messages import InputError, Message, NotFoundError, excerpt
from pafdash.packs.changes import Changes, History
from pafdash.packs.identity import BUILT_IN, UNSTAMPED, identity_in
from pafdash.packs.manifest import SLUG, FieldError, require
from pafdash.packs.pack import MANIFEST_FILE, blaming, read_pack
from pafdash.packs.rule_file import RuleFile
from pafdash.packs.stock import Stock, Unit
from pafdash.paths import bundled
from pafdash.policy.evaluation import Evaluation
from pafdash.provenance import Provenance
from pafdash.rules.building import build_rule
from pafdash.rules.custom import CUSTOM, CustomRule
from pafdash.rules.formulas.binding import reserved
from pafdash.rules.formulas.build import OUTPUT_NAMES
from pafdash.rules.frameworks import FRAMEWORKS
from pafdash.rules.inputs import OBSERVED
from pafdash.rules.parameters import DEMO
from pafdash.rules.quota import LIMITS
from pafdash.rules.rule import Rule, Simulation
from pafdash.store.saving import is_missing
from pafdash.tables.problems import about

DATA_DIR_VARIABLE = "PAFDASH_DATA_DIR"
MOST_KEPT = 1024  # stocks in memory. With more, the overview would read every pack again each time
DataDir = str | os.PathLike[str] | None


@dataclass(frozen=True)
class Catalogue:
    stocks: Mapping[str, Stock]
    broken: Mapping[str, Message]  # a pack that cannot be read stops no other
    folders: Mapping[str, Path]  # of each pack
    data_folder: Path  # where the user's packs and changes are saved

    def stock(self, stock_id: str) -> Stock:
        key = stock_id.strip().lower()
        if key in self.broken:
            raise InputError(self.broken[key])
        if key not in self.stocks:
            raise NotFoundError(
                Message(
                    "Unknown stock “{name}”. Choose from: {choices}.",
                    name=excerpt(stock_id),
                    choices=tuple(self.stocks),
                )
            )
        return self.stocks[key]

    def has_at_most(self, count: int) -> bool:
        """Whether it surely has no more stocks than this. It reads none to find out."""
        return (self.stocks.most if isinstance(self.stocks, ByStock) else len(self.stocks)) <= count

    def preload(self, stock_ids: Iterable[str]) -> None:
        """Read these packs now, so that a view that shows them touches no file."""
        for stock_id in stock_ids:
            self.stocks.get(stock_id)


def data_folder(data_dir: DataDir = None) -> Path:
    return Path(
        data_dir or os.environ.get(DATA_DIR_VARIABLE) or user_data_path("pafdash", appauthor=False)
    ).expanduser()


def load_catalogue(data_dir: DataDir = None) -> Catalogue:
    """The built-in packs, then the user's, which replace any of the same name, each under its saved changes.

    A pack is read when it is first asked for, and read again if its files have been edited since the last time.
    """
    own = data_folder(data_dir)
    in_use = bool(data_dir or os.environ.get(DATA_DIR_VARIABLE)) or not is_missing(own)
    names = _names_in(own) if in_use else {}
    ids = {**_built_in(), **names}.keys()

    def find(stock_id: str) -> Path | None:
        candidates = (own / name for name in reversed(names.get(stock_id, ())))
        return next(filter(_may_be_pack, candidates), _built_in().get(stock_id))

    def load(stock_id: str) -> Stock | Message | None:
        if not (folder := folders.get(stock_id)):
            return None
        # Nobody has checked a user's pack against its sources, whatever it says of itself.
        return _load(folder, "published" if folder is _built_in().get(stock_id) else "user", own if in_use else None)

    folders = ByStock(ids, find)
    opened = ByStock(ids, load)
    return Catalogue(
        ByStock(ids, lambda name: found if isinstance(found := opened.get(name), Stock) else None),
        ByStock(ids, lambda name: found if isinstance(found := opened.get(name), Message) else None),
        folders,
        own,
    )


def built_in_ids() -> Collection[str]:
    return _built_in().keys()


def changed_stock(stock: Stock, changes: Changes) -> Stock:
    """Raises `InputError` if the changes would leave a stock that its framework cannot use."""
    changed = with_changes(stock, changes)
    check_stock(changed)
    return changed


def rule_ids(stock: Stock) -> tuple[str, ...]:
    """With `custom` where a link may give corners. Any stock takes `custom` with a rule file."""
    manifest = stock.manifest
    return (*manifest.rules, *([CUSTOM] if FRAMEWORKS[manifest.framework].takes_corners else []))


@lru_cache(maxsize=256)
def rule_of(stock: Stock, unit: Unit, rule_id: str, design: CustomRule | None = None) -> Rule:
    """Raises `InputError` for a rule that does not suit the stock."""
    rule = build_rule(stock, unit, rule_id, design)
    if rule.file:
        _check_formula_names(stock, unit, rule.file)
    _check_rule(rule, stock.manifest.default_year)
    return rule


def simulation_of(stock: Stock, unit: Unit) -> Simulation | None:
    return FRAMEWORKS[stock.manifest.framework].simulation(stock, unit)


@lru_cache(maxsize=64)
def explorer_of(stock: Stock, unit: Unit) -> Rule | None:
    return FRAMEWORKS[stock.manifest.framework].explorer(stock, unit)


def advice_years(stock: Stock, unit: Unit) -> list[int]:
    return stock.complete_years(unit)


@cache
def _built_in() -> Mapping[str, Path]:
    """Looked at once: each look at a file lets another thread in, which under load costs far more than the look."""
    return {folder.name: folder for folder in sorted(bundled("data").iterdir()) if _may_be_pack(folder)}


def _names_in(parent: Path) -> dict[str, list[str]]:
    """All that a folder holds, by the id that each would have if it were a pack."""
    try:
        if (parent / MANIFEST_FILE).exists():
            raise InputError(Message("“{folder}” is a pack itself. Give the folder that holds it.", folder=str(parent)))
        names = sorted(os.listdir(parent))  # noqa: PTH208  (a Path for each would cost more than the rest of a request)
    except OSError as error:
        raise InputError(
            Message(
                "The data folder “{folder}” is missing or cannot be read. Create it, or correct its name.",
                folder=str(parent),
            )
        ) from error
    by_id: dict[str, list[str]] = {}
    for name in names:
        by_id.setdefault(name.lower(), []).append(name)
    return by_id


def _may_be_pack(folder: Path) -> bool:
    """One that cannot be looked into counts, or the built-in stock that it replaces would show in its place."""
    if os.access(folder / MANIFEST_FILE, os.F_OK):
        return True
    return bool(re.fullmatch(SLUG, folder.name.lower())) and not is_missing(folder / MANIFEST_FILE)


def _load(folder: Path, at_best: Provenance, own: Path | None) -> Stock | Message:
    """A stock whose changes cannot be read is not shown without them, which would pass old advice off as current."""
    is_own = at_best == "user"
    stock = _open(folder, at_best, is_own and _signature(folder))
    if own is None or isinstance(stock, Message):
        return stock
    history = History(own, stock.id)
    try:
        if not (latest := history.latest()):
            return stock
        return _changed(stock, own, identity_in(folder) if is_own else BUILT_IN, latest, _stamp(history.path(latest)))
    except InputError as error:
        return error.message


def _signature(folder: Path) -> object:
    try:
        return tuple((file.name, _stamp(file)) for file in folder.iterdir())
    except OSError:
        return None  # reading the pack will name the file at fault


def _stamp(file: Path) -> object:
    """Differs once the file is written, or its permissions change."""
    try:
        found = file.stat()
    except OSError:
        return None
    return found.st_mtime_ns, found.st_ctime_ns, found.st_size


def _or_problem(stock_id: str, build: Callable[[], Stock]) -> Stock | Message:
    """Whatever one stock's files hold, even something that no check foresaw, the other stocks still open."""
    try:
        return build()
    except InputError as error:
        return error.message
    except Exception as error:
        log_fault("A stock could not be opened", error)
        return about(stock_id, Message("Its files hold something that pafdash cannot work with."))


@lru_cache(maxsize=MOST_KEPT)
def _open(folder: Path, at_best: Provenance, signature: object) -> Stock | Message:
    def build() -> Stock:
        stock = read_pack(folder, at_best)
        with blaming(folder, MANIFEST_FILE):
            check_stock(stock)
        return stock

    return _or_problem(folder.name, build)


@lru_cache(maxsize=MOST_KEPT)
def _changed(stock: Stock, own: Path, identity: str, latest: int, signature: object) -> Stock | Message:
    def build() -> Stock:
        history = History(own, stock.id)
        version, changes = history.in_force(identity, latest)
        if not version:
            doubtful = identity in (UNSTAMPED, BUILT_IN)  # a pack that pafdash has just made is known to be new
            return replace(stock, passed_over=doubtful, demo=stock.demo and replace(stock.demo, passed_over=doubtful))
        with blaming(history.folder.parent, stock.id):
            return replace(changed_stock(stock, changes), unchanged=stock, version=version)

    return _or_problem(stock.id, build)


def check_stock(stock: Stock) -> None:
    manifest = stock.manifest
    require("framework", manifest.framework, FRAMEWORKS)
    if CUSTOM in manifest.rules:
        raise FieldError(f"rules.{CUSTOM}", Message("This name is reserved."))
    for name in manifest.estimators:
        require("estimators", name, (*NAMES, *CHAIN_NAMES))
    for layer in filter(None, (stock, stock.demo)):
        for unit in layer.units.values():
            years = advice_years(layer, unit)
            if not years and not layer.demo:
                raise FieldError(
                    "status.indicators", about(unit.name, Message("No year has a value for every status indicator."))
                )
            if unit is layer.default_unit and not stock.demo:
                require("default_year", str(manifest.default_year), map(str, years))
            for rule_id in rule_ids(layer):
                rule_of(layer, unit, rule_id)
            explorer_of(layer, unit)


@cache
def reserved_names() -> frozenset[str]:
    """What a new series may not be called, since a link uses the name, or a framework adds an input by it."""
    names = {*REFUSED_IN_A_PACK, *PAGE_NAMES, DEMO, "overall"}
    for folder in _built_in().values():  # between them they use every framework
        stock = _open(folder, "published", False)
        assert isinstance(stock, Stock)
        for rule_id in stock.manifest.coded_rules:
            names |= rule_of(stock, stock.default_unit, rule_id).settable.keys() - stock.manifest.series.keys()
    return frozenset(names)


def _check_formula_names(stock: Stock, unit: Unit, file: RuleFile) -> None:
    """A parameter is set by its name in a link, and a step is given by its name in the JSON."""
    coded = [rule_of(stock, unit, rule_id) for rule_id in stock.manifest.coded_rules]
    in_links = {*REFUSED_IN_A_PACK, *PAGE_NAMES, DEMO, *LIMITS}
    in_json = {*OUTPUT_NAMES, *(name for rule in coded for name in rule.values)}
    for name in (*file.parameters, *file.steps):
        if name in in_links or name in (in_json if name in file.steps else OUTPUT_NAMES):
            raise reserved(name)


def _check_rule(rule: Rule, year: int) -> None:
    taken = set(REFUSED_IN_A_PACK)
    for entry in rule.inputs:
        if entry.name in taken:
            if rule.file and entry.name in rule.file.parameters:
                raise reserved(entry.name)
            raise FieldError(f"series.{entry.name}", Message("This name is reserved."))
        taken.add(entry.name)
    evaluate = Evaluation(
        {mark + entry.name: entry.observed_in(year) for entry in rule.inputs for mark in ("", OBSERVED)}
    )
    for refusal in rule.refusals:
        if evaluate.holds(refusal.when):
            raise InputError(refusal.wording) if rule.file else FieldError(f"rules.{rule.id}", refusal.wording)
