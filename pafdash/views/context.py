"""Everything that a page is drawn from. A view reads nothing else: no request, store, disk, clock or environment."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import Any, Literal, Self, TypeVar

from pafdash.advice.analysis.following import active_links
from pafdash.advice.catalogue import Catalogue, advice_years
from pafdash.advice.query import PageSetting, Query
from pafdash.advice.scenario import Scenario, YearsOf
from pafdash.assessment.job_status import JobStatus
from pafdash.assessment.refit import REFIT, Refit
from pafdash.assessment.request import FitRequest
from pafdash.assessment.rerun import Rerun
from pafdash.assessment.uploads import Upload
from pafdash.editing.drafts import Review
from pafdash.editing.effects import Effects
from pafdash.editing.history import Direction, Saves
from pafdash.editing.rule_review import RuleReview
from pafdash.editing.upkeep import DeletedStock
from pafdash.estimators.contract import Array
from pafdash.estimators.fit import Fit
from pafdash.locale import Translator
from pafdash.meeting.record import Pin, Record
from pafdash.meeting.snapshot import Snapshot
from pafdash.messages import InputError, Message, Wording
from pafdash.packs.changes import Changes
from pafdash.packs.manifest import EstimatorUse, Manifest, Source
from pafdash.packs.stock import Stock, Unit
from pafdash.rules.parameters import DEMO, HELD
from pafdash.rules.presentation import Link
from pafdash.rules.rule import Rule
from pafdash.views.markup import Content
from pafdash.views.urls import Urls
from pafdash.views.writer import Writer

WORKBENCH = "workbench"
FEW_STOCKS = 8  # up to this many, each has a link in the header and a card on the Overview
OWN_SCRIPT = "pafdash.js"
PLOTLY_SCRIPT = "plotly.min.js"
# `own` is a user's rule, `design` a rule's own settings, and `figures` the inputs typed for one area and year.
ScenarioPart = Literal["year", "rule", "own", "design", "settings", "figures", "plan"]
ADVICE_PARTS: tuple[ScenarioPart, ...] = ("year", "rule", "own", "design", "settings", "figures")
_Value = TypeVar("_Value")


@dataclass(frozen=True)
class Assets:
    """The styles, and the scripts by name."""

    stylesheet: str
    scripts: Mapping[str, bytes]
    versions: Mapping[str, str]  # a digest of each script, which goes in its address


@dataclass(frozen=True)
class StartedFit:
    """A fit that the reader's browser asked for, with the query of its page."""

    key: str
    stock: Stock
    estimator: str
    query: Mapping[str, str]
    status: JobStatus


@dataclass(frozen=True)
class WorkbenchState:
    """The fit that the Workbench's address names, and its result if there is one."""

    request: FitRequest
    uploads: Mapping[str, Upload]  # by table
    offers_own_series: bool = False  # the Data page can make this estimator's table from the stock's series
    fit: Fit | None = None
    refit: Refit | Rerun | Message | None = None  # what the fit would put in the stock, or why it cannot
    cautions: Sequence[Wording] = ()  # about the data that it used
    published: tuple[EstimatorUse, Source] | None = None  # what was published from the same data
    other_fit: Fit | None = None  # of the same request by the other method, the paper's or the adjusted
    other_refit: Refit | Rerun | Message | None = None
    started: Sequence[StartedFit] = ()  # on other pages


@dataclass(frozen=True, kw_only=True)
class PageContext:
    """For any page. The defaults are those of a visitor to a server with no room."""

    path: str
    translator: Translator
    catalogue: Catalogue
    today: date
    assets: Assets
    urls: Urls = field(default_factory=Urls)
    query: Query = field(default_factory=Query)
    form_key: str = ""  # only for someone with the access key
    guide_dismissed: bool = False
    has_server: bool = True  # False on the static site
    room_open: bool = False
    origin: str = ""  # where this browser found the server
    shared_origin: str | None = None  # where another device can find it
    review: Review | None = None  # of the draft that the address names
    frameworks: Mapping[str, Manifest] = field(default_factory=dict)  # that a new stock may follow
    deleted: Sequence[DeletedStock] = ()  # that can be restored

    @property
    def is_owner(self) -> bool:
        """Whether the reader may change data, and so chairs any meeting."""
        return bool(self.form_key)

    def reading(self, name: str, read: Callable[..., object], *limits: object) -> Self:
        """With a page setting read by `read(name, text, *limits)`. One that it refuses is dropped, with the reason."""
        if (text := self.query.part("page").get(name)) is None:
            return self
        try:
            return replace(self, query=self.query.with_value(name, read(name, text, *limits)))
        except InputError as error:
            return replace(self, query=self.query.without([name], error.message))

    def setting(self, name: str, default: _Value) -> _Value:
        """The value that `reading` found."""
        value: _Value = self.query.values.get(name, default)
        return value

    def here(self, changes: Mapping[str, Any]) -> str:
        """This page's address, with these parameters changed. None removes one."""
        return self.urls.to(self.path, {**self.query.given, **changes})


@dataclass(frozen=True, kw_only=True)
class ErrorContext(PageContext):
    """For a page that cannot be shown."""

    problem: Message
    status: int


@dataclass(frozen=True, kw_only=True)
class StockContext(PageContext):
    """For a page of one stock."""

    scenario: Scenario
    page: "Page"
    private: bool = False  # visitors cannot see the stock
    refit: Refit | Rerun | None = None  # that the scenario's stock includes
    held: Snapshot | None = None  # a meeting record's data, where they stand in for today's
    record: Record = field(default_factory=Record)  # as much of the open one as the reader may see
    record_problem: Message | None = None  # why it could not be read
    closed_records: Mapping[str, Record] = field(default_factory=dict)
    saved_changes: Changes = field(default_factory=Changes)
    saves: Saves = field(default_factory=Saves)
    step: tuple[Direction, Effects] | InputError | None = None  # the undo or redo that the address previews
    rule_saved_last: bool = False  # so that an undo would take back a rule
    rule_review: RuleReview | None = None  # of the unsaved rule that the address names
    workbench: WorkbenchState | None = None
    coast: Sequence[Array] = ()  # for a fit's maps
    trend: Fit | None = None  # of the indicator that is plotted, where the address asks for one

    @property
    def stock(self) -> Stock:
        return self.scenario.stock

    @property
    def manifest(self) -> Manifest:
        return self.stock.manifest

    @property
    def unit(self) -> Unit:
        return self.scenario.unit

    @property
    def rule(self) -> Rule:
        return self.scenario.rule

    @property
    def year(self) -> int:
        return self.scenario.year

    @cached_property
    def write(self) -> Writer:
        return Writer(self.translator.evaluating(self.scenario.evaluate))

    @property
    def saved_stock(self) -> Stock:
        """Its real figures as they stand today, with no refit."""
        return self.catalogue.stock(self.stock.id)

    @property
    def saved_unit(self) -> Unit:
        return self.saved_stock.units[self.unit.id]

    @property
    def pins(self) -> list[Pin]:
        """The record's, for this stock and unit."""
        return self.record.pins_about(self.place)

    @property
    def place(self) -> tuple[str, str | None]:
        """The ids of the stock and the unit, by which a record files its items."""
        return self.stock.id, self.unit.id

    @cached_property
    def following(self) -> list[Link]:
        """The links by which inputs follow the stock, less those that the reader holds still."""
        return active_links(self.scenario, self.query.given.get(PageSetting.HOLD, "").split(","))

    @property
    def offers_demo(self) -> bool:
        return self.saved_stock.demo is not None

    @property
    def demo_on(self) -> bool:
        return self.offers_demo and self.query.given.get(DEMO, "").strip().lower() == "yes"

    @property
    def lacks_record(self) -> bool:
        """Whether it takes demo data to show anything over time."""
        scenario = self.scenario
        brief = scenario.stands_in or len(advice_years(scenario.stock, scenario.unit)) < 2
        return brief and self.offers_demo and not self.demo_on

    def link(self, page: str, query: Mapping[str, object] | None = None) -> str:
        """To another page of the same stock and unit, with the same data. The Workbench starts from none."""
        given = {} if page.startswith(WORKBENCH) else self.query.given
        kept = {"unit": self.unit.id, DEMO: "yes" if self.demo_on else None, REFIT: given.get(REFIT)}
        kept[HELD] = None if page.startswith("data") else given.get(HELD)
        return self.urls.stock(self.stock.id, page, {**kept, **(query or {})})

    def endpoint(self, action: str) -> str:
        """Where a script sends a request about this stock. It adds the query itself."""
        return self.urls.stock(self.stock.id, action).partition("?")[0]


@dataclass(frozen=True)
class Page:
    """A page of a stock.

    Its `frame` goes out with the first response, so the answer shows before any script has loaded. A Dash
    callback then fills its `region`, and fills it again whenever the address changes. Before either is drawn,
    `read_frame` or `read_region` reads the page settings that it uses.
    """

    slug: str
    title: Message
    frame: Callable[[StockContext], Content]
    region: Callable[[StockContext], Content]
    years: YearsOf = advice_years
    offered: Callable[[Stock], bool] = lambda _stock: True
    rule: Callable[[Stock, Unit], Rule | None] | None = None  # in place of the stock's own
    has_demo: bool = True  # False where the switch would change nothing
    on_site: Literal["", "once", "by rule"] = ""  # whether the static site has it, and a file for each rule
    holds: tuple[ScenarioPart, ...] = ()  # what a link to it brings of the scenario
    opens_bare: bool = False  # a form may lead to it with no scenario, which does not mean that there is none
    styled_as: str = ""
    full_screen: bool = False  # with no tab, header or footer
    read_frame: Callable[[StockContext], StockContext] = lambda context: context
    read_region: Callable[[StockContext], StockContext] = lambda context: context
