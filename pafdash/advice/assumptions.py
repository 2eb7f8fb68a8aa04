"""What a trial of rules assumes. It is declared here, since a pack's series and a link must leave these names free."""

from pafdash.messages import ROUND_RATE, TONNES, Format, Message
from pafdash.rules.custom import MOST_BIOMASS
from pafdash.rules.inputs import RULE, SETTINGS, Input

MOST_DRAWS = 50_000
MOST_YEARS = 100
_COUNT = Format()
_ERROR = Format(2, trim=True)
# Those in the section RULE share a name with a rule's input, and take their value from the same parameter.
ASSUMPTIONS = (
    Input(
        "recruitment_scenario",
        Message("Recruitment scenario"),
        SETTINGS,
        default=0,
        choices={
            "reconstructed": Message("Reconstructed, with two collapses"),
            "repeated": Message("The surveyed years, repeated"),
            "steady": Message("Steady at their average"),
        },
    ),
    Input("recruitment_scale", Message("Recruitment, as a share of that"), SETTINGS, ROUND_RATE, maximum=5, default=1),
    Input("recruitment_error", Message("Recruitment error (0.1 is about 10%)"), SETTINGS, _ERROR, maximum=1),
    Input("observation_error", Message("Survey error (0.1 is about 10%)"), SETTINGS, _ERROR, maximum=1),
    Input("survey_bias", Message("Survey bias, unnoticed"), RULE, ROUND_RATE, minimum=-0.5, maximum=0.9, default=0),
    Input("loss", Message("Yearly loss, apart from fishing"), RULE, ROUND_RATE, maximum=0.95),
    Input("loss_sd", Message("Typical error of that loss"), SETTINGS, ROUND_RATE, maximum=1),
    Input("low_tac", Message("Count years with a TAC under"), SETTINGS, TONNES, maximum=MOST_BIOMASS, optional=True),
    Input("years", Message("Years"), SETTINGS, _COUNT, minimum=2, maximum=MOST_YEARS, whole=True),
    Input("draws", Message("Draws"), SETTINGS, _COUNT, minimum=1, maximum=MOST_DRAWS, default=5000, whole=True),
    Input("seed", Message("Seed"), SETTINGS, _COUNT, maximum=2**32 - 1, default=2014, whole=True),
)
ASSUMPTION_NAMES = tuple(entry.name for entry in ASSUMPTIONS)
TRIAL_NAMES = tuple(entry.name for entry in ASSUMPTIONS if entry.section == SETTINGS)
