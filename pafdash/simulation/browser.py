"""Describes an outlook for `assets/loop.js`, which then runs any plan on the same draws with no request."""

from typing import Any

import numpy as np

from pafdash.policy.evaluation import Array, Graph
from pafdash.simulation.loop import Outputs
from pafdash.simulation.outlook import MEANS, QUANTILES, Outlook
from pafdash.simulation.plans import Plan


def describe_outlook(outlook: Outlook, years: int | None = None) -> dict[str, Any]:
    """Strict JSON for `pafdash.loop.prepare`. It holds a key for each name's draws, and not the numbers."""
    system = outlook.system
    return {
        "count": outlook.normals.count,
        "normals": {name: outlook.normals.key(name) for name in (*system.start_normals, *system.yearly_normals)},
        "given": {name: _listed(values) for name, values in outlook.model.given.items()},
        "years": [
            {name: _listed(values) for name, values in outlook.year_inputs(position).items()}
            for position in range(years or outlook.years)
        ],
        "start": _graph(system.start),
        "stages": [_graph(outputs) for outputs in system.stages.values()],
        "shifts": dict(system.shifts),
        "means": MEANS,
        "quantiles": {name: ("next_t", share) for name, share in QUANTILES.items()},
        "exact": _graph(outlook.exact),
    }


def plan_inputs(plan: Plan) -> list[dict[str, float]]:
    """A plan as `run` takes it: each year's inputs, of which the last repeat."""
    return [item.inputs for item in plan.items]


def _graph(outputs: Outputs) -> dict[str, Any]:
    graph = Graph()
    places = {name: graph.add(output) for name, output in outputs.items()}
    return {"nodes": graph.nodes, "outputs": places}


def _listed(values: Array | float) -> Any:
    return np.asarray(values).tolist()
