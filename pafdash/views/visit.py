"""One request for a page, read from its address."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property

from pafdash.advice.catalogue import Catalogue, advice_years
from pafdash.advice.scenario import Scenario, YearsOf
from pafdash.assessment.refit import REFIT
from pafdash.locale import Translator
from pafdash.meeting.record import Record
from pafdash.messages import InputError, Message, NotFoundError, Wording
from pafdash.packs.stock import Stock, Unit
from pafdash.rules.parameters import DEMO, HELD, Parameters
from pafdash.rules.rule import Rule
from pafdash.views.components.writer import Writer
from pafdash.views.markup import Content
from pafdash.views.urls import Urls
from pafdash.web.session import Session

WORKBENCH = "workbench"


@dataclass(frozen=True)
class Visit:
    path: str
    translator: Translator
    urls: Urls
    catalogue: Catalogue
    parameters: Parameters
    desk: Session


@dataclass(frozen=True)
class StockVisit(Visit):
    scenario: Scenario
    page: "Page"
    record: Record | None = None  # in place of the open one, for a command

    @cached_property
    def write(self) -> Writer:
        return Writer(self.translator.evaluating(self.scenario.evaluate))

    @property
    def offers_demo(self) -> bool:
        return self.catalogue.stock(self.scenario.stock.id).demo is not None

    @property
    def demo_on(self) -> bool:
        return self.offers_demo and self.parameters.accepted.get(DEMO, "").strip().lower() == "yes"

    @property
    def lacks_record(self) -> bool:
        """Whether it takes demo data to show anything over time."""
        scenario = self.scenario
        brief = scenario.stands_in or len(advice_years(scenario.stock, scenario.unit)) < 2
        return brief and self.offers_demo and not self.demo_on

    def link(self, page: str, query: Mapping[str, object] | None = None) -> str:
        """To another page of the same stock and unit, with the same data. The Workbench starts from none."""
        given = {} if page.startswith(WORKBENCH) else self.parameters.accepted
        kept = {"unit": self.scenario.unit.id, DEMO: "yes" if self.demo_on else None, REFIT: given.get(REFIT)}
        kept[HELD] = None if page.startswith("data") else given.get(HELD)
        return self.urls.stock(self.scenario.stock.id, page, {**kept, **(query or {})})


@dataclass(frozen=True)
class Page:
    """A page of a stock.

    Its `frame` goes out with the first response, so the answer shows before any script has loaded. A Dash
    callback then fills its `region`, and fills it again whenever the address changes.
    """

    slug: str
    title: Message
    frame: Callable[[StockVisit], Content]
    region: Callable[[StockVisit], Content]
    years: YearsOf = advice_years
    offered: Callable[[Stock], bool] = lambda _stock: True
    rule: Callable[[Stock, Unit], Rule | None] | None = None  # in place of the stock's own
    has_demo: bool = True  # False where the switch would change nothing
    styled_as: str = ""
    full_screen: bool = False  # with no tab, header or footer


@dataclass(frozen=True)
class ErrorPage(Visit):
    """A page that cannot be shown."""

    problem: Wording
    status: int


def as_asked(visit: Visit) -> Visit:
    """For a request that acts on a page's address, and so must not carry on past any part of it."""
    if isinstance(visit, ErrorPage):
        raise (NotFoundError if visit.status == 404 else InputError)(Message("{problem}", problem=visit.problem))
    if visit.parameters.problems:
        raise InputError(visit.parameters.problems[0])
    return visit
