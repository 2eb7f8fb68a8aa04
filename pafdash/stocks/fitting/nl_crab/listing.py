"""The chains."""

from pafdash.stocks.fitting.chain import Chain
from pafdash.stocks.fitting.nl_crab.chain import CRAB_CHAIN

CHAINS: tuple[Chain, ...] = (CRAB_CHAIN,)
