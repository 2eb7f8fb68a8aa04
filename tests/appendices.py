"""The crab rules as Appendices 1–3 of DFO Science Advisory Report 2014/007 state them, in exact fractions."""

from fractions import Fraction as Exact

B_LIM, B_USR, F_LIM = 10000, 41400, Exact("0.346")
B_LOW, ER_LOW = 36000, Exact("0.29")
FIRST_ROW = {"linear": ("1.7", "1.55"), "step": ("2.2", "1.1"), "proportional": ("1.9", "1.3")}
RULES = [f"{family}-{row}" for family in FIRST_ROW for row in (1, 2, 3, 4)] + ["reference-line"]
CORNERS = [10000, 17000, 19000, 22000, 24000, 27000, 28000, 36000, 41400, 45540, 51700, 53820, 61700, 64170, 103400]


def rising_line(cb, low, low_rate, high, high_rate):
    return low_rate + (high_rate - low_rate) * (1 - (high - cb) / (high - low))


def appendix_rate(rule, biomass, rising=False):
    cb, (family, row) = Exact(biomass), rule.split("-")
    factors = {
        "1": FIRST_ROW.get(family),
        "2": ("1", "1.1"),
        "3": ("2.4", "1.1"),
        "4": ("1", "1.1"),
        "line": ("1", "1"),
    }
    alpha, beta = map(Exact, factors[row])
    if cb <= {"2": 28000, "4": 27000}.get(row, B_LIM * alpha):
        return 0.0
    if row in "34" and cb <= B_LOW:
        return float(rising_line(cb, B_LIM * alpha, 0, B_LOW, ER_LOW))
    if cb <= B_USR * beta:
        start = (B_LOW, ER_LOW) if row in "34" else (B_LIM * alpha, 0)
        return float(rising_line(cb, *start, B_USR * beta, F_LIM))
    if family == "proportional":
        return float(rising_line(cb, B_USR * beta, F_LIM, 103400, Exact("0.45"))) if cb <= 103400 else 0.45
    if family == "step" and cb > 51700:
        return 0.3979 if cb > 61700 else 0.382 if rising else 0.362
    return float(F_LIM)
