"""The stock as the user's own model projected it, read off its table at a constant catch."""

from collections.abc import Mapping
from statistics import NormalDist

import numpy as np

from pafdash.messages import InputError, Message, Wording, excerpt
from pafdash.packs.outlook import SuppliedTable
from pafdash.policy.evaluation import Array
from pafdash.policy.expression import Expr, Operand, constant, exp, linear, log, maximum, normal_cdf, variable, where
from pafdash.policy.zones import ReferencePoints
from pafdash.simulation.draws import normal
from pafdash.simulation.loop import TAC_T, Outputs
from pafdash.simulation.models.model import Basis, Model, NoModelError

OFF_SCALE = 10  # times, between the table's first year and the survey
_Z_90 = NormalDist().inv_cdf(0.95)
_TINY = 1e-12


def supplied_model(basis: Basis) -> Model:
    """Between two of the table's catches, each draw, or the median and each limit, lies on a straight line."""
    table = basis.stored.supplied
    if table is None:
        raise NoModelError(Message("This stock has no supplied table. Add one on the Data page."))
    points = basis.judged.reference_points
    assert points  # the pack's schema has checked
    _check(basis, table)
    _check_lrp(basis, table, points)
    next_t, exact = _from_draws(table) if table.draws_t else _from_limits(table, points, basis)
    assumptions: list[Wording] = [
        Message("The biomass is as your own table gives it. Between two of its catches, it lies on a straight line."),
        *([Message("The table is “{name}”.", name=excerpt(table.name, 200))] if table.name else []),
        *([Message("Each draw is judged against its own LRP.")] if table.lrp_t else []),
        *(
            []
            if table.draws_t
            else [Message("Errors are taken as proportional (lognormal) on each side of the median.")]
        ),
    ]
    return Model(
        name="supplied",
        start={"biomass_t": constant(basis.value_of(basis.judged)), "rank": normal("biomass")},
        implement={"catch_t": TAC_T},
        project={"next_t": next_t},
        exact=exact,
        given={"table:lrp": np.array(table.lrp_t)} if table.lrp_t else {},
        yearly=_yearly(table),
        points=points,
        limit_t=variable("table:lrp") if table.lrp_t else None,
        catches_t=table.catches_t,
        draws=len(table.draws_t[0][0]) if table.draws_t else None,
        used={},
        assumptions=tuple(assumptions),
        provenances=("simulated" if table.simulated else "user" if basis.saved("supplied") else "recomputed",),
    )


def _check(basis: Basis, table: SuppliedTable) -> None:
    if table.first_year != basis.scenario.year + 1:
        raise NoModelError(
            Message(
                "The supplied table starts with the {fishery} fishery. Choose the {survey} survey, or supply a table "
                "that starts in {year}.",
                fishery=table.first_year,
                survey=table.first_year - 1,
                year=basis.scenario.year + 1,
            )
        )
    first = float(np.median(table.draws_t[0][0])) if table.draws_t else table.median_t[0][0]
    surveyed = basis.judged.at(basis.scenario.year)
    if surveyed > 0 and not 1 / OFF_SCALE <= first / surveyed <= OFF_SCALE:
        raise InputError(
            Message(
                "The supplied table starts at {first} where the stock is at {surveyed}, so it is not on the stock’s "
                "own scale. Check its unit.",
                first=basis.judged.format(first),
                surveyed=basis.judged.format(surveyed),
            )
        )


def _check_lrp(basis: Basis, table: SuppliedTable, points: ReferencePoints) -> None:
    usual = float(np.median(table.lrp_t or points.limit))
    if not points.limit / OFF_SCALE <= usual <= points.limit * OFF_SCALE:
        raise InputError(
            Message(
                "The supplied table’s LRP is about {theirs} where the stock’s is {own}. Check its unit.",
                theirs=basis.judged.format(usual),
                own=basis.judged.format(points.limit),
            )
        )


def _at_catch(table: SuppliedTable, figure: str) -> Expr:
    corners = [(catch_t, variable(f"table:{figure}:{place}")) for place, catch_t in enumerate(table.catches_t)]
    return linear(TAC_T, corners)


def _from_draws(table: SuppliedTable) -> tuple[Expr, Outputs]:
    return _at_catch(table, "draws"), {}


def _from_limits(table: SuppliedTable, points: ReferencePoints, basis: Basis) -> tuple[Expr, Outputs]:
    """Each side of the median has its own spread, so both limits are reproduced exactly."""
    median, lower, upper = (_at_catch(table, figure) for figure in ("median", "lower", "upper"))
    z = NormalDist().inv_cdf((1 + table.level) / 2)
    sd_below = log(median / lower) / z
    sd_above = log(upper / median) / z

    def at(rank: Operand) -> Expr:
        return median * exp(rank * where(constant(rank) < 0, sd_below, sd_above))

    def chance_below(threshold: float) -> Expr:
        sd = maximum(where(median > threshold, sd_below, sd_above), _TINY)
        return normal_cdf(log(max(threshold, _TINY) / median) / sd)

    exact = {
        "biomass_t": median,
        "biomass_t_lower": at(-_Z_90),
        "biomass_t_upper": at(_Z_90),
        "limit_risk": chance_below(points.limit),
        "critical": chance_below(points.limit),
        "below_target": chance_below(basis.settings.get("target", points.limit)),
    }
    return at(variable("rank")), exact | ({} if points.upper is None else {"upper_risk": chance_below(points.upper)})


def _yearly(table: SuppliedTable) -> list[Mapping[str, Array | float]]:
    """Draws are paired by rank, since a model may have drawn afresh for each catch. An LRP pairs them by draw."""
    if table.draws_t:
        grids = {"draws": np.array(table.draws_t) if table.lrp_t else np.sort(table.draws_t)}
    else:
        grids = {"median": np.array(table.median_t), "lower": np.array(table.lower_t), "upper": np.array(table.upper_t)}
    places = range(len(table.catches_t))
    return [
        {f"table:{figure}:{place}": grid[place, year] for figure, grid in grids.items() for place in places}
        for year in range(len(table.years))
    ]
