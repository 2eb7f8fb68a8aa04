"""A request to fit, named by its content, and the result that answers it."""

import hashlib
import json
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Protocol

import numpy as np

from pafdash.advice.scenario import unknown_input
from pafdash.assessment.examples import example_stock, example_tables
from pafdash.assessment.offered import ESTIMATORS, estimator_named
from pafdash.estimators.contract import Estimator, Rows, Run, Setting, Settings, SettingValue, Spread, Tables
from pafdash.estimators.fit import Fit
from pafdash.messages import InputError, Message, excerpt
from pafdash.packs.confidentiality import screened
from pafdash.provenance import Provenance
from pafdash.rules.inputs import NO_VALUE, read_bounded, read_choice, read_whole
from pafdash.rules.parameters import Parameters
from pafdash.store.fingerprint import package_fingerprint
from pafdash.tables.data_tables import read_rows
from pafdash.tables.files import FILE_MEGABYTES, read_named
from pafdash.tables.numbers import plain_number
from pafdash.tables.problems import OPTION_NAMES, about, options_from, with_one_filter

SEED = Setting("seed", Message("Seed"), 1, "whole", maximum=2**32 - 1, advanced=True)
_MOST_ITEMS = 20
_COMMA_IN_NUMBER = re.compile(r"\d,\d{3}(?!\d)|^[\d\s]+,\d\d?\s*$")  # 4,500 or 4,5: one number, or two?


class ResultCache(Protocol):
    def result(self, key: str) -> Fit | None: ...

    def keep_result(self, key: str, fit: Fit) -> bool: ...


@dataclass(frozen=True, eq=False)
class FitRequest:
    name: str
    tables: Tables
    settings: Mapping[str, SettingValue]  # the seed among them
    own: tuple[str, ...]  # the tables that are the user's
    own_provenance: Provenance = "user"  # of those tables, which may come from a stock's series instead

    @property
    def estimator(self) -> Estimator:
        return ESTIMATORS[self.name]

    @property
    def provenance(self) -> Provenance:
        if self.own:
            return self.own_provenance
        return "recomputed" if self.estimator.example.real else "simulated"

    @cached_property
    def data_digest(self) -> str:
        return _tables_digest(self.tables)

    @cached_property
    def key(self) -> str:
        """Equal only for requests that must give the same result."""
        return _key(self.name, self.data_digest, self.settings)

    @property
    def cautions(self) -> list[Message]:
        """What was assumed in reading the user's tables, and where a built-in table stands beside them."""
        stock = example_stock(self.name)
        return [note for name in self.own for note in self.tables[name].notes] + [
            Message(
                "You gave no “{name}” table, so the built-in one is used: {stock}.",
                name=name,
                stock=stock.manifest.name,
            )
            for name in self.tables
            if stock and self.own and name not in self.own
        ]

    def run(self, progress: Callable[[float], object], results: ResultCache | None = None, spread: Spread = map) -> Fit:
        """Every fit starts here, so none escapes the Rule of Five. `results` spares a chain its unchanged stages."""
        seed = self.settings[SEED.name]
        shown = screened(self.estimator, self.tables)
        assert isinstance(seed, float | int)
        run = Run(int(seed), progress, spread=spread)
        if results:
            run = replace(run, remembered=partial(_remembered, results))
        fit = self.estimator.fit(shown.tables, self.settings, run)
        return replace(fit, warnings=(*shown.warnings, *fit.warnings))


def _remembered(results: ResultCache, name: str, tables: Tables, settings: Settings, fit: Callable[[], Fit]) -> Fit:
    key = _key(f"stage {name}", _tables_digest(tables), settings)
    found = results.result(key)
    if found is None:
        found = fit()
        results.keep_result(key, found)
    return found


def _key(name: str, data_digest: str, settings: Settings) -> str:
    parts = [name, data_digest, settings, package_fingerprint()]
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()


def _tables_digest(tables: Tables) -> str:
    return hashlib.sha256(repr([(name, digest_of(tables[name])) for name in sorted(tables)]).encode()).hexdigest()


def digest_of(rows: Rows) -> str:
    """Over every cell: a hash of a table's printed form would miss its middle."""
    digest = hashlib.sha256(rows.lines.astype("<i8").tobytes())
    for name in sorted(rows.columns):
        digest.update(f"{name}:{rows[name].dtype.str}:".encode() + np.ascontiguousarray(rows[name]).tobytes())
    if rows.measures:  # a result names them
        digest.update(repr(sorted(rows.measures.items())).encode())
    return digest.hexdigest()


def settings_of(estimator: Estimator, own_data: bool) -> dict[Setting, SettingValue]:
    """The settings that apply, each with its default."""
    suited = {} if own_data else estimator.example.settings
    offered = [setting for setting in (*estimator.settings, SEED) if not (own_data and setting.example_only)]
    return {setting: suited.get(setting.name, setting.default) for setting in offered}


def read_request(estimator: Estimator, own: Tables, parameters: Parameters) -> FitRequest:
    """The user's tables, with the example's in place of all of them or of a reusable one, and the settings given."""
    defaults = settings_of(estimator, bool(own))
    settings = {
        setting.name: _plain(parameters.take(setting.name, partial(read_setting, setting), usual))
        for setting, usual in defaults.items()
    }
    for name in list(parameters.unread):
        parameters.refuse(unknown_input(name, tuple(settings), parameters.lenient), name)
    wanted = [spec.name for spec in estimator.tables if not own or (spec.reusable and estimator.example.stock_id)]
    available = example_tables(estimator, settings) if wanted else {}
    built_in = {name: rows for name, rows in available.items() if name in wanted}
    return FitRequest(estimator.name, {**built_in, **own}, settings, tuple(own))


def open_request(
    name: str, files: Iterable[tuple[str, str | bytes]], settings: Iterable[tuple[str, str]], seed: object
) -> FitRequest:
    """The request that a command or a script names. A table comes as a file's path, or as its content."""
    estimator = estimator_named(name)
    own = {}
    parameters = Parameters([*with_one_filter(settings), *([] if seed is None else [(SEED.name, str(seed))])])
    for_all = {option: parameters.take(option, str, "") for option in OPTION_NAMES}
    specs = {spec.name: spec for spec in estimator.tables}
    for given, file in files:
        table = read_choice("--data", given, tuple(specs))
        if table in own:
            raise InputError(Message("{name} is given twice, with different values.", name=table))
        content = file if isinstance(file, bytes) else read_named(file, FILE_MEGABYTES)
        columns = [column.name for column in specs[table].columns]
        defaults = dict.fromkeys(columns, "") | for_all
        answers = {option: parameters.take(f"{table}.{option}", str, usual) for option, usual in defaults.items()}
        own[table] = read_rows(content, specs[table], options_from(answers, columns))
    return read_request(estimator, own, parameters)


def read_setting(setting: Setting, text: str) -> SettingValue:
    if setting.kind == "choice":
        return read_choice(setting.name, text, tuple(setting.choices))
    if setting.default is None and text.strip().lower() == NO_VALUE:
        return None
    if setting.kind == "whole":
        return read_whole(setting.name, text, int(setting.minimum), int(setting.maximum))
    if setting.kind == "number":
        return read_bounded(setting.name, text, setting.minimum, setting.maximum, percent=setting.maximum <= 1)
    # With a semicolon between items, a comma is free to be a decimal mark.
    items = [item.strip() for item in text.split(";" if ";" in text else ",") if item.strip()]
    if len(items) > _MOST_ITEMS or any(len(item) > 80 for item in items):
        problem = Message(
            "“{text}” is longer than the limit of {count} short items.", text=excerpt(text), count=_MOST_ITEMS
        )
        raise InputError(about(setting.name, problem))
    if setting.kind == "names":
        return tuple(items) or None
    if ";" not in text and _COMMA_IN_NUMBER.search(text):
        raise InputError(
            Message(
                "{name}: put semicolons between numbers, and write them without thousands commas.", name=setting.name
            )
        )
    return tuple(read_bounded(setting.name, item, setting.minimum, setting.maximum) for item in items) or None


def write_setting(value: SettingValue) -> str:
    if isinstance(value, tuple):
        return "; ".join(map(write_setting, value))
    if value is None:
        return ""
    return value if isinstance(value, str) else plain_number(value)


def _plain(value: SettingValue) -> SettingValue:
    """5 and 5.0 are one setting."""
    return int(value) if isinstance(value, float) and value.is_integer() else value
