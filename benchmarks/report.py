"""Prints ratios that were measured side by side, against their targets."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Target:
    name: str
    numerator: float
    denominator: float
    at_least: float = 0
    at_most: float = math.inf

    @property
    def met(self) -> bool:
        return self.at_least <= self.numerator / self.denominator <= self.at_most


def report(*targets: Target) -> int:
    """Return an exit status: 1 if any target is missed."""
    for target in targets:
        goal = f"at least {target.at_least:g}" if target.at_least else f"at most {target.at_most:g}"
        ratio = f"{target.numerator:,.1f} ÷ {target.denominator:,.1f} = {target.numerator / target.denominator:.2f}"
        print(f"{target.name}: {ratio} (target {goal}: {'met' if target.met else 'MISSED'})")
    return int(not all(target.met for target in targets))
