"""The chains."""

from pafdash.assessment.chain import Chain
from pafdash.assessment.nl_crab.chain import CRAB_CHAIN

CHAINS: tuple[Chain, ...] = (CRAB_CHAIN,)
