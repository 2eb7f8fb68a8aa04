"""Everything that can be fitted by name: the estimators, and the chains of them."""

from pafdash.assessment.nl_crab import listing as nl_crab
from pafdash.assessment.nl_lobster import listing as nl_lobster
from pafdash.estimators import registry
from pafdash.estimators.contract import Estimator
from pafdash.messages import Message, NotFoundError, excerpt

CHAINS = {chain.name: chain for chain in (*nl_crab.CHAINS, *nl_lobster.CHAINS)}
ESTIMATORS = registry.ESTIMATORS | {name: chain.estimator for name, chain in CHAINS.items()}


PUBLISHED = nl_lobster.PUBLISHED  # estimators that need no table, with what they rest on instead


def estimator_named(name: str) -> Estimator:
    if (key := name.strip().lower()) not in ESTIMATORS:
        raise NotFoundError(
            Message(
                "Unknown estimator “{name}”. Choose from: {choices}.", name=excerpt(name), choices=tuple(ESTIMATORS)
            )
        )
    return ESTIMATORS[key]
