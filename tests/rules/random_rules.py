"""Seeded rules over series with gaps, each with what the plain evaluator makes of it."""

import math
import random
from dataclasses import dataclass

from tests.rules.formula_stocks import make_stock, rule, scenario_with
from tests.rules.plain_formulas import COMPARISONS, PlainRule

YEARS = range(2004, 2023)
POINTS = {"lrp": 4.0, "usr": 8.0}
SERIES_NAMES = ("biomass", "index", "anomaly", "recorded_tac", "previous_tac")
LITERALS = ("0", "1", "2", "3", "4", "8", "0.5", "0.25", "0.15", "2.5", "1e-2", "800")


def _gappy(seed, low, high):
    """In halves, so that a value often lands exactly on a corner, on zero or on another value."""
    draw = random.Random(seed)
    return {year: draw.randint(2 * low, 2 * high) / 2 for year in YEARS if draw.random() > 0.1}


SERIES = {"biomass": _gappy(1, 1, 11), "index": _gappy(2, 0, 5), "anomaly": _gappy(3, -3, 3), "tac": _gappy(4, 0, 4)}


def gappy_stock(folder):
    points = {"limit": POINTS["lrp"], "upper": POINTS["usr"], "source": "test"}
    return make_stock(folder, SERIES, biomass={"reference": points}, anomaly={"minimum": -10})


@dataclass
class FormulaWriter:
    draw: random.Random
    names: list
    knows_zone: bool

    def formula(self, depth):
        if depth == 0 or self.draw.random() < 0.1:
            return self._leaf()
        return self.draw.choice([self._arithmetic, self._logic, self._call, self._call, self._other_years])(depth - 1)

    def _leaf(self):
        leaf = self.draw.choice(self.draw.choice([LITERALS, SERIES_NAMES, self.names]))
        return leaf.upper() if self.draw.random() < 0.1 else leaf

    def _arithmetic(self, depth):
        """A run with no brackets, so that each side must work out the precedence for itself."""
        text = self._operand(depth)
        for _ in range(self.draw.randint(1, 3)):
            text += self.draw.choice([" + ", " - ", "*", " * ", " / ", "^"]) + self._operand(depth - 1)
        return text

    def _operand(self, depth):
        sign = "-" if self.draw.random() < 0.15 else ""
        return sign + (f"({self.formula(depth)})" if depth > 0 else self._leaf())

    def _logic(self, depth):
        text = self._condition(depth)
        for _ in range(self.draw.randint(0, 2)):
            text += self.draw.choice([" and ", " or ", " AND "]) + self._condition(depth - 1)
        return text

    def _condition(self, depth):
        text = self.draw.choice(["", "", "not "]) + self._operand(depth)
        return text if self.draw.random() < 0.2 else f"{text} {self.draw.choice(COMPARISONS)} {self._operand(0)}"

    def _call(self, depth):
        counts = {"min": 2, "max": 3, "abs": 1, "exp": 1, "log": 1, "sqrt": 1, "round": 1, "ifelse": 3}
        counts |= {"line": 1, "steps": 2, "limit_change": 2} | ({"by_zone": 3} if self.knows_zone else {})
        name = self.draw.choice(list(counts))
        arguments = [self.formula(depth) for _ in range(counts[name])]
        if name in ("line", "steps"):
            for corner in sorted(self.draw.sample([0, 0.5, 1, 2, 4, 8], self.draw.randint(2, 3))):
                arguments += ["index" if self.draw.random() < 0.15 else str(corner), self._leaf()]
        elif name == "limit_change":
            arguments += self.draw.choices(["0", "0.15", "0.5", "1", "anomaly/2"], k=self.draw.randint(1, 2))
        elif name == "round":
            arguments += self.draw.choice([[], ["0"], ["1"], ["2"], ["-1"]])
        return f"{name}({', '.join(arguments)})"

    def _other_years(self, depth):
        year = self.draw.choice(YEARS[6:])
        years = self.draw.randint(2, 4)
        further = {"lag": years - 2, "mean": years - 1, "median": years, "trend": years, "at": year}
        further["mean_of_years"] = f"{year - years + 2}, {year}"
        name = self.draw.choice(list(further))
        return f"{name}({self.formula(depth)}, {further[name]})"


@dataclass
class RandomRule:
    steps: dict
    parameters: dict
    status: str

    @property
    def text(self):
        return rule(self.status, self.parameters, **self.steps)

    def plain_answers(self, year, moved):
        """Each step and then the zone, with NaN for a missing one."""
        series = {name: dict(SERIES.get(name, SERIES["tac"])) for name in SERIES_NAMES}
        numbers = POINTS | self.parameters
        for name, value in moved.items():
            if name in numbers:
                numbers[name] = value
            else:
                series_name, moved_year = figure_of(name, year)
                series[series_name][moved_year] = value
        plain = PlainRule(self.steps, numbers, series, self.status)
        answers = [*(plain.value(step, year) for step in self.steps), plain.zone(year)]
        return [math.nan if answer is None else answer for answer in answers]


def figure_of(input_name, year):
    """The series and year of `index`, `index.lag2` or `index.2007`."""
    name, _, suffix = input_name.partition(".")
    return name, int(suffix) if suffix.isdigit() else year - int(suffix.removeprefix("lag") or 0)


def random_rule(draw):
    parameters = {"slope": draw.choice([-1.5, 0.0, 0.2, 2.0]), "lambda": draw.choice([0.5, 1.0, 4.0])}
    status = draw.choice(["biomass", "first"])
    writer = FormulaWriter(draw, [*parameters, *POINTS], knows_zone=status == "biomass")
    steps = []
    for name in ["first", "second", "third", *draw.choice([[], ["rate"], ["tac"], ["rate", "tac"]])]:
        steps.append((name, writer.formula(draw.randint(1, 3))))
        writer.names.append(name)
        writer.knows_zone = True
    draw.shuffle(steps)
    return RandomRule(dict(steps), parameters, status)


def _random_moves(draw, drawn, inputs, year):
    # Where a fixed year is also one that counts back from this year, only the latter can be moved.
    fixed_first = sorted(inputs, key=lambda name: not name.partition(".")[2].isdigit())
    by_figure = {figure_of(name, year): name for name in fixed_first if name.partition(".")[0] in SERIES_NAMES}
    moved = {name: draw.choice([None, 0.0, 1.5, 4.0, 8.0, 9.25]) for name in by_figure.values() if draw.random() < 0.3}
    return moved | {name: draw.choice([-2.0, 0.0, 0.75]) for name in drawn.parameters if draw.random() < 0.3}


def random_trial(stock, seed):
    """A rule's text, its outputs, some scenarios, and the plain evaluator's answers by scenario and output."""
    draw = random.Random(seed)
    drawn = random_rule(draw)
    built = scenario_with(stock, drawn.text).rule
    scenarios = []
    expected = []
    for turn, year in enumerate(draw.sample(sorted(SERIES["biomass"]), 5)):
        moved = _random_moves(draw, drawn, built.settable, year) if turn > 1 else {}
        typed = {name: "none" if value is None else value for name, value in moved.items()}
        scenarios.append(scenario_with(stock, drawn.text, typed, year=year))
        expected.append(drawn.plain_answers(year, moved))
    return drawn.text, [*(built.values[step] for step in drawn.steps), built.zone], scenarios, expected
