"""The yearly loop, which knows nothing of what it runs.

`simulation.loop` gives it every outlook and trial. It sits here so that an estimator's own projections can use it too.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

State = Mapping[str, Any]  # by name, a single number or one for each draw
Stage = Callable[[State], State]  # gives the names that it sets


def run_years(
    start: State, stages: Mapping[str, Stage], shifts: Mapping[str, str], years: Iterable[State]
) -> Iterator[State]:
    """Each year's state, after that year's own figures and then each stage in turn.

    Between years, every name in `shifts` takes the value that the name beside it had.
    """
    state = dict(start)
    for given in years:
        state.update(given)
        for stage in stages.values():
            state.update(stage(state))
        yield state
        state = state | {name: state[source] for name, source in shifts.items()}
