"""Finds the removal rate in a rule that works out its own tonnes. Where the formulas leave doubt, there is none."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from pafdash.messages import Message, Wording
from pafdash.policy.expression import MISSING, NEVER, Expr, known, maximum, surely, where
from pafdash.rules.formulas import measures
from pafdash.rules.formulas.binding import RATE_STEP, RECORDED_TAC, TAC, BoundRule
from pafdash.rules.formulas.functions import OVER_YEARS
from pafdash.rules.formulas.syntax import NAME, Part
from pafdash.rules.quota import PREVIOUS_TAC


@dataclass(frozen=True, eq=False)
class Base:
    """The tonnage that a removal rate is a share of."""

    tonnes: Expr
    label: Wording


@dataclass(frozen=True)
class _Product:
    """A run of multiplications and divisions."""

    whole: Part
    factors: tuple[Part, ...]
    divisors: tuple[Part, ...]


def base_of(bound: BoundRule) -> Base | None:
    """What the step `rate` multiplies or divides the TAC by, or else the stock that the zone judges."""
    if TAC not in bound.file.steps:
        return None
    if products := _products_of_rate(bound):
        return _only(bound, (part for product in products for part in _tonnages(bound, product)))
    rate = bound.program.trees.get(RATE_STEP)
    if rate and RATE_STEP not in bound.program.behind(TAC):
        divides_tac = rate.kind == "/" and rate.arguments[0].name == TAC
        return _only(bound, rate.arguments[1:]) if divides_tac and _in_tonnes(bound, rate.arguments[1]) else None
    return _judged_stock(bound)


def rate_taken(bound: BoundRule, base: Base | None) -> Expr:
    """The share of the stock that the step `tac` takes. It is the step `rate` unless later steps have moved the TAC."""
    tac_t = bound.compiled.value(TAC)
    rate = bound.compiled.value(RATE_STEP) if RATE_STEP in bound.file.steps else MISSING
    if base:
        share = where(surely(tac_t.equals(rate * base.tonnes)), rate, tac_t / base.tonnes)
        return where(share <= 1, share, MISSING)
    if rate is MISSING:
        return MISSING
    if RATE_STEP not in bound.program.behind(TAC):
        return where(known(tac_t), rate, MISSING)
    products_t = [bound.compiled.part(product.whole) for product in _products_of_rate(bound)]
    unmoved = maximum(NEVER, *(surely(tac_t.equals(product_t)) for product_t in products_t))
    return where(unmoved, rate, MISSING)


def _judged_stock(bound: BoundRule) -> Base | None:
    """The status, or the figure of the same series that the TAC is a multiple of."""
    behind_status = bound.program.behind(bound.status)
    others = set(bound.program.behind(TAC)) - {*behind_status, PREVIOUS_TAC, RECORDED_TAC}
    if any(name in bound.series and measures.is_tonnes(bound.formats[name]) for name in others):
        return None  # the rule may well take its share of that other tonnage
    judged_series = [name for name in behind_status if name in bound.series]
    if bound.stock.manifest.status.catch in judged_series:
        return None  # landings are no measure of what is there
    tonnages = (part for product in _products(bound, skip=behind_status) for part in _tonnages(bound, product))
    multiplied = _only(bound, (part for part in tonnages if _is_judged_stock(bound, part, judged_series)))
    if multiplied or bound.judges_spawners or not measures.is_tonnes(bound.formats[bound.status]):
        return multiplied
    return Base(bound.compiled.value(bound.status), bound.labels[bound.status])


def _is_judged_stock(bound: BoundRule, part: Part, judged_series: list[str]) -> bool:
    if part.name == bound.status or [part.name] == judged_series:
        return True
    if part.name in bound.program.trees:
        return _is_judged_stock(bound, bound.program.trees[part.name], judged_series)
    return part.kind in ("mean", "median") and [part.arguments[0].name] == judged_series


def _only(bound: BoundRule, parts: Iterable[Part]) -> Base | None:
    """None unless the parts are all one figure."""
    by_shape = {_shape(part): part for part in parts}
    if len(by_shape) != 1:
        return None
    (part,) = by_shape.values()
    label = bound.labels.get(part.name) if part.kind == NAME else None
    return Base(bound.compiled.part(part), label or Message("the stock"))


def _shape(part: Part) -> tuple[object, ...]:
    """Equal for parts that are written alike."""
    return tuple((each.kind, each.name, repr(each.number), len(each.arguments)) for each in part.walk())


def _in_tonnes(bound: BoundRule, part: Part) -> bool:
    return measures.is_tonnes(measures.inferred(part, bound.formats))


def _tonnages(bound: BoundRule, product: _Product) -> list[Part]:
    """Its factors in tonnes. It has none if it divides by a tonnage, which makes a ratio of one of them."""
    if any(_in_tonnes(bound, divisor) for divisor in product.divisors):
        return []
    return [factor for factor in product.factors if _in_tonnes(bound, factor)]


def _products_of_rate(bound: BoundRule) -> list[_Product]:
    if RATE_STEP not in bound.file.steps:
        return []
    return [product for product in _products(bound) if any(factor.name == RATE_STEP for factor in product.factors)]


def _products(bound: BoundRule, skip: Iterable[str] = ()) -> Iterator[_Product]:
    """Those that this year's TAC depends on, outside the steps in `skip`."""
    steps = set(bound.program.behind(TAC)) - set(skip)
    waiting = [tree for step, tree in bound.program.trees.items() if step in steps]
    while waiting:
        part = waiting.pop()
        if part.kind in ("*", "/"):
            product = _as_product(part)
            yield product
            waiting += (*product.factors, *product.divisors)
        elif part.kind not in OVER_YEARS:
            waiting += part.arguments


def _as_product(part: Part) -> _Product:
    if part.kind not in ("*", "/"):
        return _Product(part, (part,), ())
    left, right = map(_as_product, part.arguments)
    if part.kind == "*":
        return _Product(part, left.factors + right.factors, left.divisors + right.divisors)
    return _Product(part, left.factors + right.divisors, left.divisors + right.factors)
