"""Rules that set a removal rate from one biomass, as for southern Gulf snow crab (DFO 2014)."""

from pafdash.rules.frameworks.harvest_curve.build import build_rule
from pafdash.rules.frameworks.harvest_curve.settings import simulation_of
from pafdash.rules.rule import Framework, removal_ratio

FRAMEWORK = Framework(
    build_rule,
    simulation_of,
    takes_corners=True,
    ratios=lambda manifest: removal_ratio(manifest, manifest.status.indicators[0]),
)
