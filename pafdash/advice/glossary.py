"""The words that a newcomer meets, in plain language."""

from pafdash.messages import Message, Term
from pafdash.rules import terms

GLOSSARY = (
    *(terms.TAC, terms.LRP, terms.USR, terms.REMOVAL_RATE, terms.REMOVAL_REFERENCE),
    Term(
        Message("Precautionary Approach"),
        Message(
            "Canada’s policy of easing off fishing as a stock declines, by rules set in advance, without waiting to "
            "be certain."
        ),
    ),
    Term(Message("Biomass"), Message("The total weight of the animals in a stock, or in a part of it.")),
    Term(Message("Spawning stock"), Message("The part of a stock that is mature enough to breed.")),
    Term(Message("Recruitment"), Message("The young that grow into the fishery in a year.")),
    Term(
        Message("Catch rate (CPUE)"),
        Message("The catch for each trap or hour of fishing. It can stay high while a stock falls."),
    ),
    Term(
        Message("Fishing mortality (F)"),
        Message("How fast fishing removes animals. Fmsy is the rate that gives the most catch in the long run."),
    ),
    Term(Message("Bmsy"), Message("The size of stock that gives the most catch in the long run.")),
    Term(
        Message("Discards"),
        Message("The part of a catch that goes back in the water, such as small or soft-shelled crab."),
    ),
    Term(Message("Ovigerous"), Message("Carrying eggs.")),
    Term(
        Message("Traffic light"),
        Message(
            "A colour for one indicator in one year: green is good for the stock, red is bad, and yellow is between."
        ),
    ),
    Term(Message("Scenario"), Message("A year and a rule, with any inputs that someone has moved.")),
    Term(
        Message("95% interval"),
        Message("The range that very likely holds the true value, given the survey’s or the model’s error."),
    ),
    terms.CV,
    Term(Message("Standard error"), Message("How far off an estimate usually is, in the estimate’s own unit.")),
    Term(Message("Median"), Message("The middle figure: half of the others are above it, and half below.")),
    Term(Message("Percentile"), Message("A place in a ranking. Only 5 figures in 100 are under the 5th percentile.")),
    Term(
        Message("Rule of Five"), Message("Figures from fewer than five harvesters, vessels or buyers are never shown.")
    ),
    Term(
        Message("Critical zone"),
        Message("Past the LRP. The stock risks serious harm, so fishing is cut to the least possible."),
    ),
    Term(
        Message("Cautious zone"),
        Message("Between the LRP and the USR. Fishing eases off so that the stock can rebuild."),
    ),
    Term(Message("Healthy zone"), Message("On the good side of the USR. Fishing may go up to the removal reference.")),
)
