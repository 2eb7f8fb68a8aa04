"""Four scores that add up to a health score, with no quota, as for NL lobster (Mullowney et al. 2026)."""

from pafdash.stocks.frameworks.health_score.build import build_rule, follow_scores
from pafdash.stocks.rule import Framework

FRAMEWORK = Framework(lambda stock: stock.manifest.rules, build_rule, follow=follow_scores)
