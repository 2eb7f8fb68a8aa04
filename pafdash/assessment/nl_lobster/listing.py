"""The chains, and the estimators whose built-in result rests on published figures."""

from pafdash.assessment.chain import Chain
from pafdash.assessment.nl_lobster.chain import LOBSTER_CHAIN
from pafdash.messages import Message

CHAINS: tuple[Chain, ...] = (LOBSTER_CHAIN,)
PUBLISHED = {
    "fecundity": Message("The published formula for eggs at length and latitude."),
    "yield-per-recruit": Message(
        "The paper’s weights and selectivity at the legal size, and our reading of them at larger sizes."
    ),
}
