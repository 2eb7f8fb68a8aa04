"""The choice between a paper's method and one adjusted for a messy fishery, and the words that go with it.

An estimator that lists `METHOD` among its settings gets the Workbench's side-by-side view. So does a chain of it.
"""

from pafdash.estimators.contract import Setting, Settings
from pafdash.estimators.fit import Fit
from pafdash.messages import Message, Wording

AS_PUBLISHED = "paper"
ADJUSTED = "adjusted"
METHOD = Setting(
    "method",
    Message("Method"),
    AS_PUBLISHED,
    "choice",
    choices={AS_PUBLISHED: Message("The paper’s method"), ADJUSTED: Message("Adjusted method")},
)


def is_adjusted(settings: Settings) -> bool:
    """For a chain, whether any stage is."""
    return any(value == ADJUSTED for name, value in settings.items() if name.rpartition(".")[2] == METHOD.name)


def pattern_warning(pattern: Wording) -> Message:
    """What the paper's method says of a pattern that misleads it. `pattern` is one or more whole sentences."""
    return Message("{pattern} The adjusted method (method=adjusted) allows for that.", pattern=pattern)


def beyond_both_warning(pattern: Wording) -> Message:
    """As `pattern_warning`, for a pattern that misleads the adjusted method too."""
    return Message("{pattern} The adjusted method (method=adjusted) cannot correct that either.", pattern=pattern)


def lacking_column(column: str, lost: Wording, kept: tuple[Wording, ...]) -> Message:
    """What the adjusted method says of an absent column. `lost` and each of `kept` complete "allows for…"."""
    return Message(
        "Without the column “{column}”, the adjusted method cannot allow for {lost}. It still allows for: {kept}.",
        column=column,
        lost=lost,
        kept=kept or Message("nothing else"),
    )


def lacked_columns(fit: Fit) -> list[Message]:
    """Its `lacking_column` warnings."""
    return [warning for warning in fit.warnings if warning.id == lacking_column("", "", ()).id]


def shows_pattern(fit: Fit) -> bool:
    """Whether it, or any stage of it, gave a `pattern_warning` or a `beyond_both_warning`."""
    wordings = (pattern_warning("").id, beyond_both_warning("").id)
    here = any(warning.id in wordings for warning in fit.warnings)
    return here or any(shows_pattern(stage.fit) for stage in fit.stages)
