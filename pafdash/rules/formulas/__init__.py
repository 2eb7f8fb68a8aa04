"""A rule as data: formulas, compiled to the same expression graph as the rules that are written in Python.

`syntax` reads one formula, `program` checks a rule's formulas together, `compiler` turns them into expressions over a
stock's series, and `build` makes the `Rule`. `docs/rules.md` is the manual.
"""
