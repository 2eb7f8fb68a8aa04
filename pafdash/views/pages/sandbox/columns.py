"""The cells and footnotes of an options table."""

import math
from collections.abc import Sequence

from pafdash.advice.wording import labelled
from pafdash.locale import Translator
from pafdash.messages import TONNES, Message, Wording
from pafdash.policy.evaluation import Evaluation
from pafdash.rules.rule import Consequence
from pafdash.views.components.layout import small_print
from pafdash.views.context import StockContext
from pafdash.views.markup import Content, Native


def figure(_: Translator, column: Consequence, evaluate: Evaluation) -> Wording:
    low, high = (
        end.format(evaluate(end.value)) if end else TONNES(math.nan)
        for end in (column.quantity, column.up_to or column.quantity)
    )
    return low if _(low) == _(high) else Message("{low} to {high}", low=low, high=high)


def flags(column: Consequence, evaluate: Evaluation) -> list[Wording]:
    return [flag.wording for flag in column.flags if evaluate.holds(flag.when)]


def flagged(_: Translator, column: Consequence, evaluate: Evaluation) -> Wording | Native:
    raised = [[Native("span", _.text(flag), className="flag"), " "] for flag in flags(column, evaluate)]
    shown = figure(_, column, evaluate)
    return Native("span", [raised, _.text(shown)]) if raised else shown


def bases(context: StockContext, columns: Sequence[Consequence]) -> Content:
    """Columns with the same basis share one line."""
    found: dict[str, list[Wording]] = {}
    for column in columns:
        found.setdefault(" ".join(map(context.write.translator.text, context.scenario.say(column.basis))), []).append(
            column.label
        )
    return [small_print(context.translator(labelled(tuple(labels), basis))) for basis, labels in found.items() if basis]
