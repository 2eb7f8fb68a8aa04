"""LibreOffice works out each workbook's formulas, in one start, and must agree with pafdash."""

import io
import itertools
import math
import random

import openpyxl
import pytest

import pafdash
from pafdash.advice.catalogue import load_catalogue
from pafdash.exports.contexts import stock_context
from pafdash.exports.formats import export
from pafdash.exports.formulas import Formulas
from pafdash.policy import expression as ex
from pafdash.policy.evaluation import Evaluation
from tests.exports.reading import named, plain, recalculated, rows, workbook
from tests.rules.formula_stocks import formulas_stock
from tests.support import CRAB, NL_CRAB, NL_LOBSTER, SHRIMP

# A stock, its language and rule, and what is typed in its workbook. None empties a cell.
CHANGES = [
    (CRAB, "fr", "step-3", {"biomass": 45000, "previous_tac": 9000, "max_change": 0.1}),
    (CRAB, "en", "in-practice", {"biomass": 30000}),
    (SHRIMP, "fr", None, {"ssb": 11000, "age2": None}),
    (NL_CRAB, "en", None, {"cpue": 6, "biomass": 20000}),
    (NL_LOBSTER, "fr", None, {"fishing_mortality": 0.7}),
    (formulas_stock().id, "en", None, {"biomass": 9000}),
    ("bay", "fr", None, {"biomass": 500, "top": 0.3}),
]
INVALID = [-5, "lots"]
VALUES = [math.nan, -8, -0.5, 0, 1, 1 / 3, 2, 7]
UNARY = [ex.known, ex.floor, ex.log, ex.normal_cdf, abs, lambda x: ex.exp(x / 10), lambda x: ex.rounded(x, 1)]
UNARY += [lambda x: ex.stepped(x, [0, 1, 1, 2], [5, math.nan, 6, 7, 8]), lambda x: -x]
BINARY = [ex.minimum, ex.maximum, ex.power, ex.or_else, lambda x, y: ex.where(x, y, 3), ex.Expr.equals]
BINARY += [getattr(ex.Expr, f"__{name}__") for name in ("add", "sub", "mul", "truediv", "lt", "le")]


def typed_in(content, changes):
    book = workbook(content, values=False)
    for name, value in changes.items():
        checked = named(book, f"in_{name}")
        checked.parent.cell(checked.row, 2).value = value
    return book


def every_operation():
    """Each on every value, and then seeded nests of them, as a workbook and what each of its results should be."""
    inputs = [ex.variable(f"x{place}") for place in range(len(VALUES))]
    roots = [operation(x) for operation in UNARY for x in inputs]
    roots += [operation(x, y) for operation in BINARY for x, y in itertools.product(inputs, inputs)]
    draw = random.Random(1)

    def nest(depth):
        if not depth:
            return draw.choice([*inputs[1:5], *inputs[6:], ex.constant(-2), ex.constant(4)])
        return draw.choice([*BINARY[:2], *BINARY[3:]])(nest(depth - 1), nest(draw.randrange(depth)))

    roots += [nest(4) for _ in range(150)]
    evaluate = Evaluation({x.payload: value for x, value in zip(inputs, VALUES, strict=True)})
    homes = {f"out_{place}": root for place, root in enumerate(roots)}
    formulas = Formulas(evaluate, {x.payload: f"in_{x.payload}" for x in inputs}, homes)
    cells = {f"in_{x.payload}": "—" if math.isnan(value) else value for x, value in zip(inputs, VALUES, strict=True)}
    cells |= {name: formulas.home(name).formula for name in homes}
    cells |= {name: worked.formula for name, worked in formulas.working.items()}
    book = openpyxl.Workbook()
    for row, (name, content) in enumerate(cells.items(), 1):
        book.active.cell(row, 1, content)
        book.defined_names[name] = openpyxl.workbook.defined_name.DefinedName(name, attr_text=f"Sheet!$A${row}")
    return book, {name: evaluate(root) for name, root in homes.items()}


def test_libreoffice_gives_the_commands_advice(catalogue, own_folder, tmp_path):
    assert {stock for stock, *_ in CHANGES} >= set(load_catalogue().stocks)
    files = [
        export(
            "xlsx", stock_context(catalogue, catalogue.stock(stock), [("rule", rule)] * bool(rule), language)
        ).content
        for stock, language, rule, _changes in CHANGES
    ]
    operations, expected = every_operation()
    books = [typed_in(file, changes) for file, (*_, changes) in zip(files, CHANGES, strict=True)]
    books += [typed_in(files[-1], {"biomass": value}) for value in INVALID]
    *worked, unchanged, operations = recalculated([*books, typed_in(files[0], {}), operations], tmp_path)

    for name, value in expected.items():
        assert named(operations, name).value == (pytest.approx(value) if math.isfinite(value) else "—"), name

    for book, file, (stock, language, rule, changes) in zip(worked, files, CHANGES, strict=False):
        inputs = {name: "none" if value is None else value for name, value in changes.items()}
        advice = pafdash.advise(stock, rule=rule, inputs=inputs, data_dir=own_folder, lang=language)
        answer = advice["values"]["health_score"] if advice["tac_t"] is None else advice["tac_t"]
        summary = rows(book.worksheets[0])
        assert answer != named(workbook(file), "out_answer").value
        assert pytest.approx(answer, rel=1e-9) in [row[1] for row in summary if len(row) == 2], stock
        assert ("critical", "cautious", "healthy", "above_limit")[named(book, "out_zone").value] == advice["zone"]
        for name, value in advice["values"].items():
            found = named(book, f"out_{name}".replace(".", "_").replace("-", "_")).value
            assert found == ("—" if value is None else pytest.approx(value, rel=1e-9, abs=1e-12)), (stock, name)
        cautions = [named(book, name).value for name in book.defined_names if name.startswith("caution_")]
        # Each value that is still a demo value has its own cell, where the command lists them in one sentence.
        warnings = advice["warnings"][1:] if advice["demo_inputs"] else advice["warnings"]
        assert sum(map(bool, cautions)) == len(warnings) + len(advice["demo_inputs"]), stock
        if language == "en":
            assert all(plain(warning) in plain(" ".join(filter(None, cautions))) for warning in warnings)
            assert "An input has been changed" in str(summary)

    for book in worked[len(CHANGES) :]:
        summary = rows(book.worksheets[0])
        assert ["TAC", "—"] in summary and "n’est pas valide" in str(summary)

    stored = workbook(files[0])
    for sheet in stored:
        for own, theirs in zip(rows(sheet), rows(unchanged[sheet.title]), strict=False):
            numbers = [[cell for cell in row if not isinstance(cell, str) or cell == "—"] for row in (own, theirs)]
            assert numbers[0] == pytest.approx(numbers[1]), own
    assert "a été modifié" not in str(rows(unchanged.worksheets[0]))


def test_the_options_are_numbers_with_the_commands_risks(catalogue):
    context = stock_context(catalogue, catalogue.stock(CRAB), [("biomass", "36000"), ("options", "7000")], "en")
    table = rows(openpyxl.load_workbook(io.BytesIO(export("xlsx", context).content))["Options"])
    found = {row[0]: [cell for cell in row if not isinstance(cell, str)] for row in table if row}
    advice = pafdash.advise(CRAB, inputs={"biomass": 36000})
    floor = pafdash.outlook(CRAB, plans=["7000"], inputs={"biomass": 36000})["plans"]["7000"]["years"][0]
    for label, tac_t, risks in (("The rule", advice["tac_t"], advice["values"]), ("From the floor", 7000, floor)):
        figures = [found[label][0], *found[label][-2:]]
        assert figures == pytest.approx([tac_t, risks["limit_risk"], risks["upper_risk"]])
