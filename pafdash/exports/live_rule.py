"""A workbook's live sheets: the answer, the inputs, the rule's steps and the working behind them."""

import math
import re
from collections.abc import Iterable, Sequence

from pafdash.advice.demo_values import demo_values
from pafdash.advice.reports import named_values
from pafdash.advice.scenario import Scenario
from pafdash.advice.wording import labelled
from pafdash.exports.blocks import xml_text
from pafdash.exports.formulas import Formulas, literal, quoted
from pafdash.exports.sheets import Cell, Formula, Sheet
from pafdash.locale import Translator
from pafdash.messages import MISSING, NUMBER, RATE, Format, Message, Quantity, Wording
from pafdash.policy.compiled import inputs_of
from pafdash.policy.expression import NEVER, Expr, constant, known, maximum, or_else, surely
from pafdash.policy.zones import ZONE_WORDS, ZONES
from pafdash.provenance import PROVENANCE_WORDS, PROVENANCES
from pafdash.rules import terms
from pafdash.rules.inputs import OBSERVED, Input, Note
from pafdash.rules.rule import Rule

_OPERATIONS = {"start": "", "add": "+", "multiply": "×", "total": "="}
_CAUTIONS_A_CELL = 100  # a formula may have 8,192 characters
_CHANGED = Message(
    "An input has been changed in this workbook. This sheet and the steps follow it, but the options and the risks do "
    "not."
)
_REFUSED = Message("There is no answer, since an input is not valid. See the Inputs sheet and the cautions below.")


class LiveRule:
    """Cells refer to each other by name: `in_` for an input, `step_`, `out_` for a named result, and `work_`."""

    def __init__(self, scenario: Scenario, _: Translator) -> None:
        rule = scenario.rule
        self.scenario = scenario
        self.translator = _.evaluating(scenario.evaluate)
        self._taken: set[str] = set()
        self.steps = {self._name("step", step.id): step for step in rule.steps}
        self.cautions = [
            *(Note(refusal.wording, refusal.when) for refusal in rule.refusals),
            *demo_values(rule, scenario.year).each(),
            *rule.warnings,
            *rule.off_record,
        ]
        results = {
            "answer": constant(rule.answer.value),
            "zone": rule.zone,
            "removal_rate": rule.removal_rate,
            "provenance": scenario.provenance_code,
            "refused": maximum(NEVER, *(surely(refusal.when) for refusal in rule.refusals)),
        }
        self.results = {self._name("out", name): root for name, root in (*results.items(), *named_values(rule).items())}
        homes = {name: constant(step.quantity.value) for name, step in self.steps.items()} | self.results
        wordings = [*(step.label for step in rule.steps), *(step.aside or "" for step in rule.steps)]
        self.span = _span(rule)
        notes = [*self.cautions, *filter(None, [self.span])]
        wordings += [note.wording for note in notes]
        others = [*(step.when for step in rule.steps), *(note.when for note in notes)]
        others += self._figures_in(wordings)
        read = set(inputs_of([*homes.values(), *others]))
        self.in_effect = {entry.name: _in_effect(entry) for entry in rule.inputs if entry.name in read}
        others += self.in_effect.values()
        read |= set(inputs_of(self.in_effect.values()))
        used = {entry.name: entry for entry in rule.inputs if {entry.name, OBSERVED + entry.name} & read}
        self.inputs = sorted(used.values(), key=lambda entry: entry.section is None)
        self.cells = {entry.name: self._name("in", entry.name) for entry in self.inputs}
        self.cells |= {OBSERVED + entry.name: self._name("recorded", entry.name) for entry in self.inputs}
        self.formulas = Formulas(scenario.evaluate, self.cells, homes, others)

    def write_answer(self, sheet: Sheet) -> None:
        _ = self.translator
        rule = self.scenario.rule
        zones = [ZONE_WORDS[zone] for zone in ZONES]
        rows: list[tuple[Wording, Formula]] = [(rule.answer_name, self._result("out_answer", rule.answer.format))]
        rows.append((Message("Zone"), self._chosen("out_zone", zones, ZONE_WORDS[None])))
        if rule.gives_rate and not rule.answer.format.percent:
            rows.append((terms.REMOVAL_RATE, self._result("out_removal_rate", RATE)))
        provenances = [PROVENANCE_WORDS[name] for name in PROVENANCES]
        rows.append((Message("Provenance"), self._chosen("out_provenance", provenances, MISSING)))
        sheet.say(Message("The rule"), "heading")
        for label, figure in rows:
            valid = f'=IF(inputs_valid,{figure.text[1:]},"{MISSING}")'
            sheet.add([label, Formula(valid, figure.value, figure.format or Format())], "strong")
        if self.span:
            span = self._caution(self.span)
            sheet.say(Formula(f'=IF(inputs_valid,{span.text[1:]},"")', span.value), "strong")
        notice = f'=IF(inputs_valid,IF(inputs_changed>0,{quoted(_(_CHANGED))},""),{quoted(_(_REFUSED))})'
        sheet.say(Formula(notice, ""), "caution", least_lines=2)

    def write_cautions(self, sheet: Sheet) -> None:
        """All that hold, in one cell that has room for a few more."""
        names = [f"caution_{place}" for place in range(len(self.cautions))]
        said = [self._caution(note).value for note in self.cautions]
        for first in range(0, len(names), _CAUTIONS_A_CELL):
            part = slice(first, first + _CAUTIONS_A_CELL)
            sheet.say(Formula("=" + "&".join(names[part]), "".join(map(str, said[part]))), "caution", least_lines=10)

    def write_inputs(self, sheet: Sheet) -> None:
        _ = self.translator
        sheet.say(Message("Change a blue cell, and the rule is worked out again. An empty one means no value."))
        headings = [Message("Input"), Message("Value"), Message("Value used"), Message("Note"), Message("On record")]
        sheet.headings([*headings, Message("As exported"), Message("Value, if valid"), Message("Name in formulas")])
        first = sheet.row + 1
        for entry in self.inputs:
            self._write_input(sheet, entry)
        last = sheet.row
        sheet.skip()
        typed, exported, used = (f"{column}{first}:{column}{last}" for column in "BFG")
        changed = f'=SUMPRODUCT(--({typed}&""<>{exported}&""))' if self.inputs else "=0"
        refused = f'=SUMPRODUCT(({typed}&""<>"")*(1-ISNUMBER({used})))' if self.inputs else "=0"
        sheet.add([Message("Inputs changed"), Formula(changed, 0, Format())])
        sheet.name_cell("inputs_changed", 1)
        sheet.add([Message("Inputs that are not valid"), Formula(refused, 0, Format())])
        sheet.name_cell("inputs_refused", 1)

    def write_steps(self, sheet: Sheet) -> None:
        _ = self.translator
        yes = _("Yes")
        no = _("No")
        sheet.headings([Message("Step"), "", Message("Value"), Message("Applies"), Message("Name in formulas")])
        first = sheet.row
        for name, step in self.steps.items():
            label = Message("{value} ({term})", value=step.label, term=step.aside) if step.aside else step.label
            applies = f"=IF({self.formulas.holds(step.when)},{quoted(yes)},{quoted(no)})"
            cells: list[Cell] = [
                self._words(label),
                _OPERATIONS[step.operation],
                Formula(*self.formulas.home(name), step.quantity.format),
                Formula(applies, yes if self.scenario.evaluate.holds(step.when) else no),
                name,
            ]
            sheet.add(cells, "strong" if step.operation == "total" else "plain")
            sheet.name_cell(name, 2)
        sheet.strike_out(first, f"=$D{first + 1}={quoted(no)}")
        sheet.skip()
        sheet.say(Message("A step that is struck out plays no part in this scenario."))

    def write_working(self, sheet: Sheet) -> None:
        sheet.headings([Message("Name in formulas"), Message("Value"), Message("Formula")])
        named = {name: self.formulas.home(name) for name in self.results} | self.formulas.working
        for name, worked in named.items():
            sheet.add([name, Formula(*worked, NUMBER), worked.formula[1:]])
            sheet.name_cell(name, 1)
        sheet.add(["inputs_valid", Formula("=IF(inputs_refused+out_refused=0,1,0)", 1, NUMBER)])
        sheet.name_cell("inputs_valid", 1)
        for place, note in enumerate(self.cautions):
            sheet.add([f"caution_{place}", None, self._caution(note)])
            sheet.name_cell(f"caution_{place}", 2)

    def _write_input(self, sheet: Sheet, entry: Input) -> None:
        _ = self.translator
        values = self.scenario.values
        value = values[entry.name]
        shown = NUMBER if entry.choices else entry.format
        cell = f"B{sheet.row + 1}"
        name = self.cells[entry.name]
        tests = [f"ISNUMBER({cell})"]
        note: Wording = Message("Demo value") if entry.is_simulated else Message("From the record")
        if entry.section:
            least, most = (0, len(entry.choices) - 1) if entry.choices else (entry.minimum, entry.maximum)
            note = _allowed(entry)
            whole = entry.whole or bool(entry.choices)
            sheet.allow(1, least, most, whole, _(note))
            allowed = [f"{cell}>={literal(least)}", f"{cell}<={literal(most)}", *[f"{cell}=INT(N({cell}))"] * whole]
            tests.append(f"OR({cell}=F{sheet.row + 1},AND({','.join(allowed)}))")
        used = self.in_effect.get(entry.name)
        recorded = values[OBSERVED + entry.name]
        cells: list[Cell] = [
            self._label(entry),
            shown(value),
            Formula(f'=IFERROR({self.formulas.code(used).number},"{MISSING}")', self.scenario.evaluate(used), shown)
            if used is not None
            else None,
            note,
            shown(recorded) if math.isfinite(recorded) else Formula(f'="{MISSING}"', MISSING, shown),
            shown(value),
            Formula(f'=IF(AND({",".join(tests)}),{cell},"{MISSING}")', value, shown),
            name,
        ]
        sheet.add(cells, typed=1 if entry.section else None)
        sheet.name_cell(self.cells[OBSERVED + entry.name], 4)
        sheet.name_cell(name, 6)

    def _label(self, entry: Input) -> Wording:
        if entry.section or not entry.series:
            return entry.label or entry.name
        year = entry.year_for(self.scenario.year)
        return Message("{name}, {year}", name=entry.label or entry.series.name, year=year)

    def _name(self, kind: str, name: str) -> str:
        """One that a spreadsheet accepts, and that no other cell has in any letter case."""
        found = f"{kind}_{re.sub('[^a-z0-9_]', '_', name.lower())}"[:200]
        while found in self._taken:
            found += "_"
        self._taken.add(found)
        return found

    def _result(self, name: str, shown: Format) -> Formula:
        return Formula(f"={name}", self.formulas.home(name).value, shown)

    def _chosen(self, name: str, words: Sequence[Wording], unknown: Wording) -> Formula:
        texts = [self.translator.text(each) for each in words]
        otherwise = self.translator.text(unknown)
        place = self.formulas.home(name).value
        formula = f"=IFERROR(CHOOSE({name}+1,{','.join(map(quoted, texts))}),{quoted(otherwise)})"
        return Formula(formula, otherwise if math.isnan(place) else texts[int(place)])

    def _caution(self, note: Note) -> Formula:
        words = self._words(note.wording)
        formula = f'=IF({self.formulas.holds(note.when)},{words.text[1:]}&CHAR(10),"")'
        return Formula(formula, f"{words.value}\n" if self.scenario.evaluate.holds(note.when) else "")

    def _figures_in(self, wordings: Iterable[Wording]) -> list[Expr]:
        parts = [part for wording in wordings for part in self.translator.parts(wording)]
        return [part.value for part in parts if isinstance(part, Quantity) and isinstance(part.value, Expr)]

    def _words(self, wording: Wording) -> Formula:
        """A text whose figures follow the inputs."""
        _ = self.translator
        pieces = []
        for part in _.parts(wording):
            if isinstance(part, Quantity) and isinstance(part.value, Expr):
                shown = part.format
                code = self.formulas.code(part.value)
                number = f"100*({code.text})" if shown.percent else code.number
                digits = f"FIXED({number},{min(shown.decimals, 4)},{'FALSE' if shown.grouped else 'TRUE'})"
                pieces.append(f'IFERROR({digits}&{quoted(xml_text(_.suffix(shown)))},"{MISSING}")')
            elif text := xml_text(_.text(part)):
                pieces.append(quoted(text))
        return Formula("=" + ("&".join(pieces) or '""'), xml_text(_.text(wording)))


def _span(rule: Rule) -> Note | None:
    """What missing indicators leave open, said only while there is no single figure."""
    quota = rule.quota
    if quota is None or quota.least_t is quota.most_t:
        return None
    shown = rule.answer.format
    words = Message("The rule gives from {low} to {high}.", low=shown(quota.least_t), high=shown(quota.most_t))
    return Note(words, ~known(quota.tac_t) & known(quota.most_t))


def _in_effect(entry: Input) -> Expr:
    return entry.value if entry.fallback is None else or_else(entry.value, entry.fallback)


def _allowed(entry: Input) -> Wording:
    if entry.choices:
        return tuple(labelled(place, name) for place, name in enumerate(entry.choices.values()))
    span = Message("{low} to {high}", low=entry.format(entry.minimum), high=entry.format(entry.maximum))
    if entry.stand_in is None and entry.fallback is None:
        return span
    return Message("{span}. While it is empty, the rule uses its own figure.", span=span)
