"""The advice that a rule file says was really given, beside what its formulas give on the stock's data."""

from dataclasses import dataclass

from pafdash.advice.scenario import Scenario
from pafdash.messages import Format, Message, Wording

PUBLISHED_HEADINGS = (Message("Survey"), Message("Published"), Message("The rule"), Message("Difference"))


@dataclass(frozen=True)
class PublishedYear:
    year: int  # of the survey
    given: float
    by_rule: float  # missing where the stock lacks that year's figures

    def cells(self, format: Format) -> tuple[Wording, ...]:
        return self.year, format(self.given), format(self.by_rule), format.with_sign()(self.by_rule - self.given)


def published_years(scenario: Scenario) -> list[PublishedYear]:
    """Each year as it was observed, under the scenario's parameters."""
    rule = scenario.rule
    published = sorted(rule.file.published.items()) if rule.file else []
    return [PublishedYear(year, given, scenario.in_year(year).evaluate(rule.answer.value)) for year, given in published]
