"""The chains."""

from pafdash.stocks.fitting.chain import Chain

CHAINS: tuple[Chain, ...] = ()
