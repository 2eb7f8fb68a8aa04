"""Times the compliance simulation against the same one in R, and against itself: `python -m benchmarks.compliance`.

Each time is the best of several, and covers drawing the random numbers and every measure, but not start-up.
Neither side's covers turning the rules into functions, which each does once.
"""

import math
import subprocess
from pathlib import Path
from timeit import repeat

from benchmarks.report import Target, report
from pafdash.simulation.compliance import Trial, open_trial, run_trial

DRAWS = 5000
REPEATS = 9
RULES = [f"{family}-{variant}" for family in ("proportional", "linear", "step") for variant in (1, 2, 3, 4)]
RULES.append("reference-line")


def trial_of(draws: int) -> Trial:
    """The thirteen rules that the R script has."""
    return open_trial("sgsl-crab", RULES, [("draws", str(draws)), ("low_tac", "5000")], None)


def best_ms(trial: Trial) -> float:
    return 1000 * min(repeat(lambda: run_trial(trial), number=1, repeat=REPEATS))


def main() -> int:
    trial = trial_of(DRAWS)
    arguments = map(str, (Path(__file__).with_suffix(".R"), DRAWS, REPEATS, *trial.simulation.recruitment_t))
    r_seconds, *r_tacs = map(float, subprocess.check_output(["Rscript", *arguments], text=True).split())
    for outcome, r_tac_t in zip(run_trial(trial).outcomes.values(), r_tacs, strict=True):
        if not math.isclose(outcome.mean_tac_t, r_tac_t, rel_tol=0.01):
            raise SystemExit(f"The two simulations disagree on a mean TAC: {outcome.mean_tac_t} and {r_tac_t}.")
    ours = best_ms(trial)
    return report(
        Target("13 rules × 5,000 draws × 50 years (ms), R ÷ pafdash", 1000 * r_seconds, ours, at_least=3),
        Target("50,000 draws ÷ 5,000 draws (ms)", best_ms(trial_of(10 * DRAWS)), ours, at_most=12),
    )


if __name__ == "__main__":
    raise SystemExit(main())
