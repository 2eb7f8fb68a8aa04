"""The weights of the lobster that each kind of trap caught (the paper's Figure 56)."""

from collections.abc import Mapping

import numpy as np

from pafdash.estimators.contract import Rows
from pafdash.estimators.fit import Field, Layer, Plot, ResultTable
from pafdash.estimators.nl_lobster.tables import SITE
from pafdash.messages import Format, Message, Wording

_GRAMS = Format(0, "g")
_TITLE = Message("Weights by kind of trap")
_MOST_PLOTS = 4
_SHARES = np.linspace(0.02, 0.98, 49)
_QUARTILES = {
    "lower_quartile_g": (0.25, Message("Lower quartile")),
    "median_g": (0.5, Message("Median")),
    "upper_quartile_g": (0.75, Message("Upper quartile")),
}


def weight_table(weighed: Rows, traps: Mapping[str, Wording]) -> ResultTable:
    """What the paper's box plots show, for each site and kind of trap."""
    grams = weighed.frame().groupby(["site", "trap"])["weight_g"]
    cells = grams.size().reset_index(name="weighed")
    fields = (
        Field("site", SITE.meaning, cells["site"].tolist()),
        Field("trap", Message("Trap"), cells["trap"].tolist(), words=traps),
        Field("weighed", Message("Lobster weighed"), cells["weighed"].astype(float).tolist(), Format()),
        *(Field(name, label, grams.quantile(share).tolist(), _GRAMS) for name, (share, label) in _QUARTILES.items()),
    )
    return ResultTable("weights", _TITLE, fields)


def weight_plots(weighed: Rows, traps: Mapping[str, Wording]) -> list[Plot]:
    """One for each of the sites with most lobster. Sites differ in size, so pooling them could mislead."""
    lobster = weighed.frame()
    note = Message("Large traps are the solid line, and conventional ones the dotted. Further right is heavier.")
    plots = []
    for place, site in enumerate(sorted(lobster.groupby("site").size().nlargest(_MOST_PLOTS).index)):
        by_trap = lobster[lobster["site"] == site].groupby("trap")["weight_g"]
        layers = tuple(
            Layer(
                "line" if trap == "large" else "faint",
                grams.quantile(_SHARES).tolist(),
                100 * _SHARES,
                label=traps[trap],
            )
            for trap, grams in by_trap
        )
        title = Message("Weights by kind of trap, at site {site}", site=site)
        lighter = Message("Lobster that are lighter (%)")
        plots.append(Plot(f"weights-{place + 1}", title, Message("Weight (g)"), lighter, layers, note=note))
    return plots
