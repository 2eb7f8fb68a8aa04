"""Turns wording into page content: terms that explain themselves, and numbers that may follow a sandbox."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

from pafdash.locale import Translator
from pafdash.messages import Format, Quantity, Term, Wording
from pafdash.policy.evaluation import Evaluation, Graph, json_number
from pafdash.policy.expression import ALWAYS, Expr, constant, or_else
from pafdash.rules.inputs import Note
from pafdash.views.markup import Content, Native, attrs


class Writer:
    def __init__(self, translator: Translator) -> None:
        self.translator = translator

    def __call__(self, wording: Wording, bold: bool = False) -> list[Content]:
        """`bold` sets off the numbers."""
        parts = [part for part in self.translator.parts(wording) if part != ""]
        content = [self._part(part, bold) for part in parts]
        # A browser may break a line on either side of a button, which would strand a bracket.
        for place in range(1, len(parts) - 1):
            before = content[place - 1]
            after = content[place + 1]
            if isinstance(parts[place], Term) and _bracketing(before, after):
                whole = Native("span", ["(", content[place], ")"], className="unbroken")
                content[place - 1 : place + 2] = before[:-1], whole, after[1:]
        return content

    def number(self, quantity: Quantity, bold: bool) -> Content:
        text = self.translator(quantity)
        return Native("strong", text) if bold else text

    def _part(self, part: str | Quantity | Term, bold: bool) -> Content:
        if isinstance(part, Term):
            text = self.translator.text
            return Native("button", text(part.word), type="button", className="term", data_tip=text(part.meaning))
        return self.number(part, bold) if isinstance(part, Quantity) else part


def _bracketing(before: Content, after: Content) -> bool:
    return isinstance(before, str) and isinstance(after, str) and before.endswith("(") and after.startswith(")")


class LiveWriter(Writer):
    """Also marks each expression with its place in a graph, so that `assets/bindings.js` can keep it current."""

    def __init__(self, translator: Translator, evaluate: Evaluation, unmoved: Evaluation | None = None) -> None:
        super().__init__(translator.evaluating(evaluate))
        self.evaluate = evaluate
        self.unmoved = unmoved or evaluate
        self.graph = Graph()
        self._formats: dict[Format, int] = {}

    def number(self, quantity: Quantity, bold: bool) -> Content:
        if not isinstance(quantity.value, Expr):
            return super().number(quantity, bold)
        position = self._formats.setdefault(quantity.format, len(self._formats))
        node = self.graph.add(quantity.value)
        return Native("strong" if bold else "span", self.translator(quantity), data_node=node, data_format=position)

    def when(self, condition: Expr) -> dict[str, Any]:
        """Attributes that show an element only while the condition holds."""
        if condition is ALWAYS:
            return {}
        return attrs(data_when=self.graph.add(condition), hidden=not self.evaluate.holds(condition))

    def look(self, code: Expr, names: Sequence[str]) -> dict[str, Any]:
        """Attributes that give an element the look at position `code` in `names`."""
        now = self.evaluate(code)
        current = "unknown" if math.isnan(now) else names[int(now)]
        return attrs(data_look=current, data_pick=self.graph.add(code), data_names=" ".join(names))

    def sized(self, size: Expr | float, **style: str) -> dict[str, Any]:
        """Attributes that keep the CSS variable `--size` at this value, or at zero while it is missing."""
        size = or_else(constant(size), 0)
        return attrs(data_size=self.graph.add(size), style={"--size": self.evaluate(size), **style})

    def point(self, figure: Expr) -> dict[str, Any] | float | None:
        """A plot's x or y, which `assets/plotting.js` takes from the page's latest results."""
        return {"node": self.graph.add(figure), "value": json_number(self.evaluate(figure))}

    def notes(self, notes: Iterable[Note], tag: str = "span", bold: bool = False, **more: Any) -> list[Content]:
        return [Native(tag, [self(note.wording, bold), " "], **self.when(note.when), **more) for note in notes]

    @property
    def formats(self) -> list[dict[str, Any]]:
        return [format_json(self.translator, format) for format in self._formats]


class FixedWriter(LiveWriter):
    """Draws a live component once and marks nothing, so that it can share a page with another rule's graph."""

    def number(self, quantity: Quantity, bold: bool) -> Content:
        return Writer.number(self, quantity, bold)

    def when(self, condition: Expr) -> dict[str, Any]:
        return {"hidden": not self.evaluate.holds(condition)}

    def look(self, code: Expr, names: Sequence[str]) -> dict[str, Any]:
        return attrs(data_look=super().look(code, names)["data-look"])

    def sized(self, size: Expr | float, **style: str) -> dict[str, Any]:
        return {"style": super().sized(size, **style)["style"]}

    def point(self, figure: Expr) -> float | None:
        return json_number(self.evaluate(figure))


def format_json(_: Translator, format: Format) -> dict[str, Any]:
    """A format as `assets/numbers.js` takes it."""
    return {name: value for name, value in vars(format).items() if name != "measure"} | {"suffix": _.suffix(format)}
