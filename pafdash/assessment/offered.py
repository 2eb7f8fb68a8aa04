"""Everything that can be fitted by name: the estimators, and the chains of them."""

from pkgutil import resolve_name

from pafdash.assessment.chain import Chain
from pafdash.estimators import registry
from pafdash.estimators.contract import Estimator
from pafdash.estimators.discovery import declarations
from pafdash.messages import Message, NotFoundError, excerpt
from pafdash.packs.manifest import EstimatorUse
from pafdash.packs.stock import Stock

CHAINS: dict[str, Chain] = {
    name: resolve_name(address) for name, address in declarations("assessment", "Chain").items()
}
ESTIMATORS = registry.ESTIMATORS | {name: chain.estimator for name, chain in CHAINS.items()}


def offered_by(stock: Stock) -> dict[str, EstimatorUse]:
    """What a stock's Workbench offers: those that its pack lists, then those that declare `every_stock`."""
    offered = dict(stock.manifest.estimators)
    for name, estimator in ESTIMATORS.items():
        if estimator.every_stock:
            offered.setdefault(name, EstimatorUse())
    return offered


def estimator_named(name: str) -> Estimator:
    if (key := name.strip().lower()) not in ESTIMATORS:
        raise NotFoundError(
            Message(
                "Unknown estimator “{name}”. Choose from: {choices}.", name=excerpt(name), choices=tuple(ESTIMATORS)
            )
        )
    return ESTIMATORS[key]
