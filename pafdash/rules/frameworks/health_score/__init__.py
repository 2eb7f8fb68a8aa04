"""Four scores that add up to a health score, with no quota, as for NL lobster (Mullowney et al. 2026)."""

from pafdash.rules.frameworks.health_score.build import build_rule, follow_scores
from pafdash.rules.rule import Framework

FRAMEWORK = Framework(build_rule, follow=follow_scores)
