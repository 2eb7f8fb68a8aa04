"""The one loop behind the outlook, rule comparison and the compliance test. Each year, in each draw:

    observe     a survey sees the stock, with error      sets `survey_t`
    plan        a plan or a rule sets the TAC            sets `tac_t`
    implement   the fleet takes it, or what is there     sets `catch_t`
    project     a model moves the stock                  sets `next_t`, which is next year's `biomass_t`

Every stage is an expression graph, so `assets/loop.js` runs the same loop.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from types import MappingProxyType

from pafdash.estimators.stages import Stage, State, run_years
from pafdash.policy.compiled import Compiled, inputs_of
from pafdash.policy.expression import Expr, variable
from pafdash.simulation.draws import NORMAL, Normals
from pafdash.simulation.outcomes import ACCEPTED_RISK as ACCEPTED_RISK  # the Rules page imports these from here
from pafdash.simulation.outcomes import Outcome as Outcome

BIOMASS_T = variable("biomass_t")  # the true stock, before this year's fishery
SURVEY_T = variable("survey_t")
TAC_T = variable("tac_t")
CATCH_T = variable("catch_t")
NEXT_T = variable("next_t")

Outputs = Mapping[str, Expr]
_NOTHING: Mapping[str, Stage] = MappingProxyType({})


@dataclass(frozen=True, eq=False)
class System:
    """A stage reads whatever an earlier stage, an earlier year or the start has set, and any `draws.normal`."""

    start: Outputs
    stages: Mapping[str, Outputs]  # in order
    shifts: Mapping[str, str]  # next year's name → this year's

    @cached_property
    def start_normals(self) -> list[str]:
        return _normals(self.start.values())

    @cached_property
    def yearly_normals(self) -> list[str]:
        return _normals(output for stage in self.stages.values() for output in stage.values())

    @cached_property
    def _compiled_start(self) -> Compiled:
        return Compiled(self.start)

    @cached_property
    def _compiled_stages(self) -> dict[str, Stage]:
        return {name: Compiled(outputs).outputs for name, outputs in self.stages.items()}

    def started(self, given: State, normals: Normals | None = None) -> State:
        """The state before the first year."""
        drawn = {name: normals.of(name, 0) for name in self.start_normals} if normals else {}
        return {**given, **self._compiled_start.outputs({**given, **drawn})}

    def run(
        self,
        given: State,
        years: Iterable[State],
        normals: Normals | None = None,
        swapped: Mapping[str, Stage] = _NOTHING,
    ) -> Iterator[State]:
        """Each year's state. `given` holds in every year, and `swapped` stands in for stages of the same name."""

        def with_draws() -> Iterator[State]:
            for year, own in enumerate(years, 1):
                yield {**own, **{name: normals.of(name, year) for name in self.yearly_normals}} if normals else own

        return run_years(self.started(given, normals), {**self._compiled_stages, **swapped}, self.shifts, with_draws())


def _normals(outputs: Iterable[Expr]) -> list[str]:
    return [name for name in inputs_of(outputs) if name.startswith(NORMAL)]
