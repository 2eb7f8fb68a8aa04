"""The field's terms, each with a plain explanation."""

from pafdash.messages import Message, Term

TAC = Term(Message("TAC"), Message("Total allowable catch: the most that the whole fleet may land in a year."))
LRP = Term(
    Message("LRP"),
    Message("Limit reference point: the edge of the critical zone, where the stock risks serious harm."),
)
USR = Term(
    Message("USR"),
    Message("Upper stock reference: the edge of the healthy zone. Short of it, fishing should ease off."),
)
CV = Term(
    Message("CV"),
    Message("Coefficient of variation: how far off an estimate usually is, as a share of it."),
)
REMOVAL_RATE = Term(Message("Removal rate"), Message("The share of the stock that the fishery takes in a year."))
REMOVAL_REFERENCE = Term(
    Message("removal reference"), Message("The highest share of the stock that should be taken in a year.")
)
