"""Finds the stock packs, and builds their rules."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from pathlib import Path

from platformdirs import user_data_path

from pafdash.advice.layers import with_changes
from pafdash.advice.query import PAGE_NAMES, REFUSED_IN_A_PACK
from pafdash.estimators import CHAIN_NAMES, NAMES
from pafdash.messages import InputError, Message, NotFoundError, excerpt
from pafdash.packs.changes import Changes, History
from pafdash.packs.manifest import FieldError, require
from pafdash.packs.pack import MANIFEST_FILE, blaming, read_pack
from pafdash.packs.stock import Stock, Unit
from pafdash.paths import bundled
from pafdash.policy.evaluation import Evaluation
from pafdash.provenance import Provenance
from pafdash.rules.custom import CustomRule
from pafdash.rules.derived import with_presentation
from pafdash.rules.frameworks import FRAMEWORKS
from pafdash.rules.parameters import DEMO
from pafdash.rules.rule import Rule, Simulation
from pafdash.tables.problems import about

DATA_DIR_VARIABLE = "PAFDASH_DATA_DIR"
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


def data_folder(data_dir: DataDir = None) -> Path:
    return Path(
        data_dir or os.environ.get(DATA_DIR_VARIABLE) or user_data_path("pafdash", appauthor=False)
    ).expanduser()


def load_catalogue(data_dir: DataDir = None) -> Catalogue:
    """The built-in packs, then the user's, which replace any of the same name, each under its saved changes.

    Edited files in the data folder are read again.
    """
    folders = dict(_built_in())
    own = data_folder(data_dir)
    if data_dir or os.environ.get(DATA_DIR_VARIABLE) or own.is_dir():
        # Nobody has checked a user's pack against its sources, whatever it says of itself.
        folders |= {folder.name.lower(): (folder, "user") for folder in _packs(own)}
    opened = {
        name: _changed(
            _open(folder, at_best, at_best == "user" and _signature(folder)), own, _signature(History(own, name).folder)
        )
        for name, (folder, at_best) in folders.items()
    }
    return Catalogue(
        {name: stock for name, stock in opened.items() if isinstance(stock, Stock)},
        {name: problem for name, problem in opened.items() if isinstance(problem, Message)},
        {name: folder for name, (folder, _at_best) in folders.items()},
        own,
    )


def changed_stock(stock: Stock, changes: Changes) -> Stock:
    """Raises `InputError` if the changes would leave a stock that its framework cannot use."""
    changed = with_changes(stock, changes)
    check_stock(changed)
    return changed


def rule_ids(stock: Stock) -> tuple[str, ...]:
    return tuple(FRAMEWORKS[stock.manifest.framework].rule_ids(stock))


@lru_cache(maxsize=256)
def rule_of(stock: Stock, unit: Unit, rule_id: str, design: CustomRule | None = None) -> Rule:
    return with_presentation(FRAMEWORKS[stock.manifest.framework].build_rule(stock, unit, rule_id, design))


def simulation_of(stock: Stock, unit: Unit) -> Simulation | None:
    return FRAMEWORKS[stock.manifest.framework].simulation(stock, unit)


@lru_cache(maxsize=64)
def explorer_of(stock: Stock, unit: Unit) -> Rule | None:
    return FRAMEWORKS[stock.manifest.framework].explorer(stock, unit)


def advice_years(stock: Stock, unit: Unit) -> list[int]:
    return stock.complete_years(unit)


@cache
def _built_in() -> Mapping[str, tuple[Path, Provenance]]:
    """Looked at once: each look at a file lets another thread in, which under load costs far more than the look."""
    return {folder.name: (folder, "published") for folder in _packs(bundled("data"))}


def _packs(parent: Path) -> list[Path]:
    try:
        if (parent / MANIFEST_FILE).exists():
            raise InputError(Message("“{folder}” is a pack itself. Give the folder that holds it.", folder=str(parent)))
        return sorted(folder for folder in parent.iterdir() if os.access(folder / MANIFEST_FILE, os.F_OK))
    except OSError as error:
        raise InputError(
            Message("The data folder “{folder}” is missing or cannot be read.", folder=str(parent))
        ) from error


def _signature(folder: Path) -> tuple[tuple[str, int, int], ...]:
    try:
        return tuple((file.name, file.stat().st_mtime_ns, file.stat().st_size) for file in os.scandir(folder))
    except OSError:
        return ()  # reading the pack will name the file at fault


@lru_cache(maxsize=64)
def _open(folder: Path, at_best: Provenance, signature: object) -> Stock | Message:
    try:
        stock = read_pack(folder, at_best)
        with blaming(folder, MANIFEST_FILE):
            check_stock(stock)
    except InputError as error:
        return error.message
    return stock


@lru_cache(maxsize=64)
def _changed(stock: Stock | Message, own: Path, signature: object) -> Stock | Message:
    """A stock whose changes cannot be read is not shown without them, which would pass old advice off as current."""
    if isinstance(stock, Message) or not signature:
        return stock
    history = History(own, stock.id)
    try:
        changes = history.read(version := history.latest())
        with blaming(history.folder.parent, stock.id):
            return replace(changed_stock(stock, changes), unchanged=stock, version=version)
    except InputError as error:
        return error.message


def check_stock(stock: Stock) -> None:
    manifest = stock.manifest
    require("framework", manifest.framework, FRAMEWORKS)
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
                _check_rule(rule_of(layer, unit, rule_id), layer.manifest.default_year)
            explorer_of(layer, unit)


@cache
def reserved_names() -> frozenset[str]:
    """What a new series may not be called, since a link uses the name, or a framework adds an input by it."""
    names = {*REFUSED_IN_A_PACK, *PAGE_NAMES, DEMO, "overall"}
    for folder, at_best in _built_in().values():  # between them they use every framework
        stock = _open(folder, at_best, False)
        assert isinstance(stock, Stock)
        for rule_id in rule_ids(stock):
            names |= rule_of(stock, stock.default_unit, rule_id).settable.keys() - stock.manifest.series.keys()
    return frozenset(names)


def _check_rule(rule: Rule, year: int) -> None:
    taken = set(REFUSED_IN_A_PACK)
    for entry in rule.inputs:
        if entry.name in taken:
            raise FieldError(f"series.{entry.name}", Message("This name is reserved."))
        taken.add(entry.name)
    evaluate = Evaluation({entry.name: entry.observed_in(year) for entry in rule.inputs})
    for refusal in rule.refusals:
        if evaluate.holds(refusal.when):
            raise FieldError(f"rules.{rule.id}", refusal.wording)
