"""The rule form's fields. `assets/rule_form.js` shows those of the chosen shape, and keeps what is typed."""

import json
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from dash import html

from pafdash.editing import rule_fields as fields
from pafdash.editing.rule_fields import LABELS, DoubtfulNumbers, FieldFaults
from pafdash.editing.rule_form import series_choices, zone_choices
from pafdash.editing.rule_review import RuleDraft
from pafdash.locale import Translator
from pafdash.messages import InputError, Message, Wording
from pafdash.packs.rule_file import MOST_KILOBYTES
from pafdash.packs.stock import Series, Stock, Unit
from pafdash.policy.zones import ZONES
from pafdash.rules import terms
from pafdash.rules.formulas.binding import STOCK_NAMES, usable_series
from pafdash.views.components import forms
from pafdash.views.components.layout import button, folded, side_by_side, small_print
from pafdash.views.context import PageContext
from pafdash.views.markup import Content, Native

SHOW_FORMULAS = "show-formulas"  # the name of the button that asks for them
Conditions = Mapping[str, Collection[str]]  # by menu, the choices under which a part shows

_FORM_SHAPES = (*fields.ADVISING_SHAPES, fields.STATUS_ONLY)
_TAC_LIMITS = {"down": "%", "up": "%", "steady": "%", "floor": "t", "ceiling": "t"}
_FEWEST_ROWS = {"corner": 3, "published": 2}


@dataclass(frozen=True)
class FormChoices:
    """What the form's menus offer for one stock."""

    series: Mapping[str, Wording]
    zones: Mapping[str, Wording]
    judged: Mapping[str, Series] = field(default_factory=dict)  # those of `zones` whose reference points are known
    names: Sequence[str] = ()  # that a formula may use
    shapes: Mapping[str, Wording] = field(default_factory=lambda: fields.SHAPES)


def choices_for(stock: Stock, unit: Unit) -> FormChoices:
    judged = zone_choices(stock, unit)
    series: dict[str, Wording] = {name: each.name for name, each in series_choices(stock, unit).items()}
    names = dict.fromkeys((*usable_series(stock, unit), *STOCK_NAMES))
    return FormChoices(series, {name: each.name for name, each in judged.items()}, judged, tuple(names))


def refusal(context: PageContext, error: InputError) -> Content:
    """As for any form, except that the answer to a doubtful number types it again."""
    if not isinstance(error, DoubtfulNumbers):
        return forms.refusal(context, error)
    _ = context.translator
    answers = [button(_.text(words), data_fills=json.dumps(texts)) for words, texts in error.answers.items()]
    content = [html.P(_(error.message)), side_by_side(answers)]
    return html.Div(content, className="notice prose answers", role="alert", id="question")


def shown_when(conditions: Conditions, now: Mapping[str, str]) -> dict[str, Any]:
    """Attributes that show a part only while each of these menus is on one of these choices."""
    hidden = any(now.get(menu, "") not in choices for menu, choices in conditions.items())
    return {"data_shown_when": json.dumps({menu: list(each) for menu, each in conditions.items()}), "hidden": hidden}


@dataclass(frozen=True)
class RuleFields:
    """Draws the fields, with what was last sent from them."""

    translator: Translator
    choices: FormChoices
    draft: RuleDraft
    error: InputError | None = None

    def shape_menu(self) -> Content:
        return self._menu("shape", self.choices.shapes)

    def body(self) -> Content:
        """All that follows the menu of shapes."""
        return [
            self._when({"shape": _FORM_SHAPES}, [self._zone(), self._figures(), self._limits(), self._naming()]),
            self._when({"shape": [fields.FORMULAS]}, self._formulas()),
        ]

    def buttons(self, *others: Content) -> Content:
        """Preview comes first, so that it is what Enter does."""
        _ = self.translator
        shown = shown_when({"shape": _FORM_SHAPES}, self._menus())
        formulas = forms.submit(_("Show as formulas"), primary=False, name=SHOW_FORMULAS, value="yes", **shown)
        return side_by_side([forms.submit(_("Preview"), primary=False), formulas, others])

    def _zone(self) -> Content:
        return self._grid(self._menu("zone", self.choices.zones), self._summary("zone"))

    def _summary(self, series: str) -> Content:
        years = self._box(f"{series}.years", inputmode="numeric")
        return [
            self._menu(f"{series}.summary", fields.SUMMARIES),
            self._when({f"{series}.summary": ["mean", "median"]}, years),
        ]

    def _figures(self) -> Content:
        _ = self.translator
        same: dict[str, Wording] = {"": Message("The same as for the zone")}
        harvest = [
            self._grid(
                self._menu("harvest", same | dict(self.choices.series)),
                self._when({"harvest": self.choices.series}, self._summary("harvest"), "contents"),
            ),
            self._grid(self._menu("rates", fields.RATE_KINDS)),
        ]
        line = [
            self._grid(self._rate("line.low"), self._rate("line.high")),
            small_print(_("The rate runs in a straight line from the LRP to the USR.")),
        ]
        corners = [
            self._rows("corner", fields.CORNER_ROWS, ("level", "rate"), _("Add a corner")),
            small_print(_("Straight lines join the corners. The rate stays level beyond the first and the last.")),
            self._level_hint(),
        ]
        ratio = [
            self._grid(self._menu("index", self.choices.series)),
            self._grid(
                self._box("index.recent", inputmode="numeric"),
                self._box("index.earlier", inputmode="numeric"),
                self._box("multiplier"),
            ),
            small_print(
                _("The ratio is the index’s mean in the latest years, over its mean in the years before them.")
            ),
        ]
        by_shape = {
            fields.LINE: line,
            fields.CORNERS: corners,
            fields.ZONE_RATES: self._zone_boxes("rate"),
            fields.ZONE_TONNAGES: self._zone_boxes("tonnage"),
            fields.RATIO: ratio,
        }
        return [
            self._when({"shape": fields.RATE_SHAPES}, harvest),
            [self._when({"shape": [shape]}, content) for shape, content in by_shape.items()],
        ]

    def _zone_boxes(self, figure: str) -> Content:
        """A series with no USR has two zones, and any other three."""
        boxes = []
        for zone in ZONES:
            name = f"{figure}.{zone}"
            box = self._rate(name) if figure == "rate" else self._box(name, "t")
            boxes.append(self._when({"zone": [each for each in self.choices.zones if zone in self._zones(each)]}, box))
        return [
            self._grid(boxes),
            small_print(self.translator(Message("The rule gives no advice in a zone that is left empty."))),
        ]

    def _zones(self, name: str) -> Collection[str]:
        series = self.choices.judged.get(name)
        return series.reference_points.zones if series and series.reference_points else ZONES[:3]

    def _level_hint(self) -> Content:
        _ = self.translator
        if not self.choices.judged:
            return small_print(_("A level is in the stock’s unit, or in tonnes for any mass. It may be LRP or USR."))
        hints = []
        for name, series in self.choices.judged.items():
            points = series.reference_points.points if series.reference_points else ()
            named = tuple(
                Message("{value} ({term})", value=term.word, term=series.format(point))
                for term, point in zip((terms.LRP, terms.USR), points, strict=False)
            )
            words = [_("A level is a figure of the series for the zone, or one of these words: {names}.", names=named)]
            if series.entry.more_is_worse:
                words.append(_("More is worse in this series, so a closure is at or above its level."))
            hints.append(self._when({"zone": [name]}, small_print(" ".join(words))))
        return hints

    def _limits(self) -> Content:
        _ = self.translator
        content = [
            self._grid(self._box("closure", inputmode="text"), [self._box(*pair) for pair in _TAC_LIMITS.items()]),
            self._level_hint(),
            small_print(_("An empty box sets no limit. A closure wins over the other limits.")),
        ]
        typed = any(self._text(name) for name in ("closure", *_TAC_LIMITS))
        published = [
            small_print(_("The TAC that followed each survey, in tonnes. For a rule with no TAC, give the rate.")),
            self._rows("published", fields.PUBLISHED_ROWS, ("year", "advice"), _("Add a year")),
        ]
        has_published = any(text for name, text in self.draft.fields.items() if name.startswith("published."))
        folds = [
            folded(_("Limits"), html.Div(content, className="prose"), open=typed),
            folded(
                _("Published advice, to check the rule"), html.Div(published, className="prose"), open=has_published
            ),
        ]
        return self._when({"shape": fields.ADVISING_SHAPES}, html.Div(folds))

    def _naming(self) -> Content:
        placeholder = self.translator(Message("Your rule"))
        return self._grid(self._box("name", inputmode="text", maxlength=fields.LONGEST_NAME, placeholder=placeholder))

    def _formulas(self) -> Content:
        _ = self.translator
        text = self.draft.fields.get("text", "")
        area = Native(
            "textarea",
            "\n" + text,
            name="text",
            rows=min(max(text.count("\n") + 2, 8), 24),
            spellcheck="false",
            autocomplete="off",
            autocapitalize="off",
            placeholder=f'[steps]\nrate = "line({next(iter(self.choices.zones))}, lrp, 0, usr, 0.2)"',
        )
        too_large = _("A rule file may be {limit} kB at most.", limit=MOST_KILOBYTES)
        file = Native(
            "input",
            type="file",
            name="file",
            accept=".toml,.txt",
            data_most=MOST_KILOBYTES * 1000,
            data_too_large=too_large,
        )
        return [
            forms.labelled(_, LABELS["text"], area),
            small_print(_("A formula may use: {names}.", names=tuple(self.choices.names or self.choices.series))),
            small_print(_("Changes to the formulas do not go back into the other shapes’ boxes.")),
            forms.labelled(_, Message("Or load a rule file in its place"), file),
        ]

    def _rows(self, table: str, rows: range, columns: tuple[str, str], add: str) -> Content:
        """Every row is there, and the button shows the next."""
        names = {row: [f"{table}.{row}.{column}" for column in columns] for row in rows}
        last_filled = max((row for row in rows if any(map(self._text, names[row]))), default=0)
        shown = max(last_filled, _FEWEST_ROWS[table])
        listed = []
        for row, (left, right) in names.items():
            if table == "corner":
                boxes = [self._box(left, inputmode="text"), self._rate(right)]
            else:
                boxes = [self._box(left, inputmode="numeric"), self._box(right)]
            listed.append(Native("div", boxes, className="pair", hidden=row > shown))
        more = button(add, className="link", data_adds_row=True, hidden=shown == len(rows))
        return html.Div([listed, more], className="pairs")

    def _rate(self, name: str) -> Content:
        now = self._menus()
        units = [
            Native("span", f" ({unit})", **shown_when({"rates": [kind]}, now))
            for kind, unit in (("", "%"), (fields.INSTANTANEOUS, "F"))
        ]
        caption = Native("span", [self.translator(LABELS[name]), units])
        return Native("label", [caption, self._input(name)], className="field")

    def _box(self, name: str, unit: str = "", **more: Any) -> Content:
        label = Message("{name} ({measure})", name=LABELS[name], measure=unit) if unit else LABELS[name]
        return forms.labelled(self.translator, label, self._input(name, **more))

    def _input(self, name: str, **more: Any) -> Content:
        at_fault = isinstance(self.error, FieldFaults | DoubtfulNumbers) and name in self.error.fields
        usual = {"type": "text", "autocomplete": "off", "maxlength": 64, "inputmode": "decimal"}
        return Native("input", name=name, value=self._text(name), aria_invalid=at_fault and "true", **(usual | more))

    def _menu(self, name: str, choices: Mapping[str, Wording]) -> Content:
        return forms.menu(self.translator, name, LABELS[name], choices, self._text(name), autocomplete="off")

    def _grid(self, *content: Content) -> Content:
        return html.Div(list(content), className="rule-grid")

    def _when(self, conditions: Conditions, content: Content, look: str = "prose") -> Content:
        return Native("div", content, className=look, **shown_when(conditions, self._menus()))

    def _text(self, name: str) -> str:
        return self.draft.fields.get(name, fields.STARTING.get(name, ""))

    def _menus(self) -> dict[str, str]:
        """What each is on, where a menu that was never sent is on its first choice."""
        return {"shape": next(iter(self.choices.shapes)), "zone": next(iter(self.choices.zones)), **self.draft.fields}
