"""Simulations as the JSON that the commands and the Python API return."""

from pafdash.advice.reports import Json, input_value
from pafdash.locale import Translator
from pafdash.policy.evaluation import json_number
from pafdash.policy.zones import ZONES
from pafdash.simulation.compliance import RECONSTRUCTED, Verdicts, verdict
from pafdash.simulation.loop import Outcome


def compliance_report(verdicts: Verdicts, _: Translator) -> Json:
    trial = verdicts.trial
    rules = {
        rule.rule.id: {
            "name": _.text(rule.rule.name),
            "changes": {name: json_number(value) for name, value in rule.changes.items()},
            "reason": _(verdict(outcome, trial.fishery_years)[1]),
            **_outcome(outcome),
        }
        for rule, outcome in verdicts.outcomes.items()
    }
    settings = {
        entry.name: int(value) if entry.whole else input_value(entry, value)
        for entry, value in trial.assumptions.items()
    }
    return {
        "stock": trial.stock.id,
        "unit": trial.unit.id,
        "digest": trial.stock.digest,
        "rules": rules,
        "no_fishing": _outcome(verdicts.unfished),
        "settings": settings | {"first_year": trial.fishery_years[0]},
        "caveats": [_(RECONSTRUCTED)],
        "provenance": "simulated",
    }


def _outcome(outcome: Outcome) -> Json:
    zones = ZONES[:3]
    moves = outcome.zone_moves.tolist()
    return {
        "compliant": outcome.compliant,
        "borderline": outcome.borderline,
        "years_at_risk": outcome.years_at_risk,
        "open_years_at_risk": outcome.open_years_at_risk,
        "worst_open_risk": outcome.worst_open_risk,
        "worst_open_risk_error": outcome.risk_error,
        "years_closed": outcome.years_closed,
        "years_under_low_tac": json_number(outcome.years_under),
        "mean_tac_t": outcome.mean_tac_t,
        "lowest_tac_t": outcome.lowest_tac_t,
        "highest_tac_t": outcome.highest_tac_t,
        "tac_variability": outcome.tac_variability,
        "zone_years": dict(zip(zones, outcome.zone_years.tolist(), strict=True)),
        "zone_moves": {zone: dict(zip(zones, row, strict=True)) for zone, row in zip(zones, moves, strict=True)},
        "risk": outcome.risk.tolist(),
        "open_risk": outcome.open_risk.tolist(),
    }
