"""Companies as saved work, from which studies and reports start."""

import riskcore as rc
from riskcore.scenario import Scenario, read_model
from riskcore.strategies.plan import modelled_requirement
from riskcore.studies.pricing import accounts_of
from riskcore.studies.work import Work

ENTRIES = {
    "pricing": "accounts",
    "earned_premium": 500e6,
    "loss_ratio": 0.65,
    "expense_ratio": 0.28,
    "premium_risk": 0.08,
    "surplus": 300e6,
    "discount": 0.09,
    "investment_yield": 0.03,
    "floor_ratio": 1.5,
}


def work_of(model, entries, problem="dividend_plan"):
    scenario = Scenario(problem, model, {name: entries[name] for name in ("discount", "surplus")})
    return Work("plan", entries, {"required_capital": modelled_requirement(model)}, scenario)


def company(claims: rc.ClaimLaw | None = None, **changes):
    """An insurer with 500M of premium, a combined ratio of 93% and 300M of equity."""
    return work_of(accounts_of(ENTRIES | changes, claims).model, ENTRIES | changes)


def example(preset):
    return work_of(read_model(preset.model), dict(preset.inputs))
