"""Says how far a stock is from the edges of its zone."""

from pafdash.messages import Message
from pafdash.policy.expression import Expr
from pafdash.policy.zones import CAUTIOUS, HEALTHY, ReferencePoints
from pafdash.rules import terms
from pafdash.rules.inputs import Input, Note


def zone_hints(stock: Input, value: Expr, points: ReferencePoints) -> tuple[Note, ...]:
    """None unless more is better and both reference points are agreed."""
    if points.upper is None or points.more_is_worse:
        return ()
    zone = points.zone(value)
    distance = stock.format.as_gap()
    return (
        Note(
            Message("The stock is {gap} above the cautious zone.", gap=distance(value - points.upper)),
            zone.equals(HEALTHY) & (value > points.upper),
        ),
        Note(
            Message("The stock is exactly at the {usr}: any less is cautious.", usr=terms.USR),
            value.equals(points.upper),
        ),
        Note(
            Message("The stock is {gap} short of the healthy zone.", gap=distance(points.upper - value)),
            zone.equals(CAUTIOUS),
        ),
        Note(
            Message(
                "The stock must grow by more than {gap} to leave the critical zone.", gap=distance(points.limit - value)
            ),
            value < points.limit,
        ),
        Note(
            Message("The stock is exactly at the {lrp}: any more is cautious.", lrp=terms.LRP),
            value.equals(points.limit),
        ),
    )


def closure_hint(stock: Input, value: Expr, closure: Expr | float) -> Note:
    gap = stock.format.as_gap()(value - closure)
    return Note(Message("A fall of {gap} would close the fishery.", gap=gap), value > closure)
