"""Expressions made ready to be evaluated many times: what never changes is worked out once."""

import math
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any, cast

import numpy as np

from pafdash.policy.evaluation import Evaluation
from pafdash.policy.expression import MISSING, Expr, Operand, constant, operands_first

# These need no guard against a meaningless operand, which would cost more than they do.
_PLAIN: dict[str, Callable[..., Any]] = {
    "add": np.add,
    "sub": np.subtract,
    "mul": np.multiply,
    "min": np.minimum,
    "max": np.maximum,
}


def bound(outputs: Mapping[str, Expr], inputs: Mapping[str, Operand]) -> dict[str, Expr]:
    """The outputs with these inputs put in. Whatever then has only constants behind it becomes one."""
    done: dict[Expr, Expr] = {}
    for root in outputs.values():
        for node in operands_first(root, done):
            if node.op == "input":
                done[node] = constant(inputs.get(cast(str, node.payload), node))
            else:
                done[node] = _folded(node, tuple(done[arg] for arg in node.args))
    return {name: done[root] for name, root in outputs.items()}


def _folded(node: Expr, args: tuple[Expr, ...]) -> Expr:
    numbers = [cast(float, arg.payload) for arg in args if arg.op == "constant"]
    if node.op == "where" and args[0].op == "constant":
        return MISSING if math.isnan(numbers[0]) else args[1 if numbers[0] else 2]
    if node.op not in ("where", "known") and any(map(math.isnan, numbers)):
        return MISSING
    rebuilt = Expr(node.op, args, node.payload)
    return constant(Evaluation({})(rebuilt)) if args and len(numbers) == len(args) else rebuilt


def inputs_of(outputs: Iterable[Expr]) -> list[str]:
    """The names that they read, each once."""
    return list(dict.fromkeys(cast(str, node.payload) for node in _in_order(outputs) if node.op == "input"))


def _in_order(outputs: Iterable[Expr]) -> dict[Expr, int]:
    places: dict[Expr, int] = {}
    for root in outputs:
        for node in operands_first(root, places):
            places[node] = len(places)
    return places


class Compiled(Evaluation):
    """Named outputs as a flat list of steps. It gives what `Evaluation.array` does, without walking the graph again."""

    def __init__(self, outputs: Mapping[str, Expr]) -> None:
        super().__init__({})
        places = _in_order(outputs.values())
        self._constants = [node.payload if node.op == "constant" else None for node in places]
        self._reads = [(place, cast(str, node.payload)) for node, place in places.items() if node.op == "input"]
        self._steps = [
            (place, _PLAIN.get(node.op) or partial(self._guarded, node), [places[arg] for arg in node.args])
            for node, place in places.items()
            if node.args
        ]
        self._outputs = [(name, places[root]) for name, root in outputs.items()]

    def outputs(self, inputs: Mapping[str, Any]) -> dict[str, Any]:
        """Inputs are numbers or arrays of floats. An output stays a single number unless an array is behind it."""
        results: list[Any] = self._constants.copy()
        for place, name in self._reads:
            results[place] = inputs[name]
        for place, operation, sources in self._steps:
            results[place] = operation(*map(results.__getitem__, sources))
        return {name: results[place] for name, place in self._outputs}

    def _guarded(self, node: Expr, *operands: Any) -> Any:
        if node.op == "where" and np.ndim(operands[0]) == 0 and not math.isnan(operands[0]):
            return operands[1 if operands[0] else 2]
        with np.errstate(all="ignore"):  # both branches of a `where` are computed, the meaningless one too
            return self._compute(node, [np.asarray(operand) for operand in operands])
