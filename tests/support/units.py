"""A scenario in other units: amounts times `money`, and durations times `time`."""

import math

import numpy as np


def _table(*rows):
    return {name: powers for powers, names in rows for name in names.split()}


# The powers of money and of time in each name. Any other name is a pure number.
_GIVEN = _table(
    ((1, 0), "surplus barrier transaction_cost injection_budget upper lower threshold level"),
    ((1, 0), "gain drawdown drawup running_max running_min deficit surplus_before amount step"),
    ((1, 0), "allowance base limits maxima levels size pay_down_to ruin_penalty"),
    ((1, 0), "required_capital injection_fee dividend_floor"),
    ((-1, 0), "deficit_discount max_weight min_weight tilt shift tempering"),
    ((-1, 0), "injection_discount dividend_discount"),
    ((0, 1), "horizon delay after period"),
    ((0, -1), "discount parisian_rate horizon_rate killing_rate intensity premium_intensity"),
    ((0, -1), "interest reversion decay investment_yield"),
    ((1, -1), "premium drift drifts dividend_rate variance_slope"),
    ((1, -0.5), "sigma sigmas"),
    ((0, -0.5), "sigma_slope"),
)
_OWN = {
    "gamma": {"shape": (0, -1), "rate": (-1, 0)},
    "inverse_gaussian": {"mean": (1, -1), "shape": (1, -2)},
    "geometric_brownian": {"drift": (0, -1), "sigma": (0, -0.5)},
}
_DEFAULTS = {
    "random_walk": {"step": 1},
    "levy_chain": {"step": 1},
    "brownian_pair": {"sigmas": [1, 1]},
}
_ANSWERS = _table(
    ((1, 0), "barrier pay_down_to value dividends injections minimum_budget deficit z_bar floor"),
    ((1, 0), "value_bail_out value_de_finetti mean_deficit mean_gain classical_value level mean"),
    ((1, 0), "maximum_mean minimum_mean standard_deviation barriers waiting_starts dividend_now"),
    ((1, 0), "max_injection tax_value best_threshold barrier_from_here value_from_here"),
    ((1, 0), "value_at_risk tail_value_at_risk inject_up_to inject_below close_below safe_barrier"),
    ((1, 0), "safe_dividend_now missing_capital"),
    ((-1, 0), "phi adjustment_coefficient hazard_rate deficit_density surplus_before_density"),
    ((-1, 0), "line_coefficients exponent rates coefficients"),
    ((-2, 0), "joint_density"),
    ((0, 1), "mean_ruin_time mean_time discounted_time"),
    ((0, -1), "time_density"),
    ((1, -1), "dividend_rate"),
    ((-1, 1), "w potential_density ruin_times other_times"),
    ((-2, 1), "w_prime"),
    ((-3, 1), "w_second"),
)
# These fix a unit by their definition.
UNITLESS = {"quadratic_hazard", "lamperti_stable", "log_feller", "tempered_ladder", "subordinator"}


def _times(value, factor):
    if isinstance(value, list):
        return [_times(item, factor) for item in value]
    return value if factor == 1 or isinstance(value, str | bool) else value * factor


def _law(spec, unit):
    factors = dict.fromkeys(
        ("scale", "size", "sizes", "first", "retention", "threshold", "limit"), unit
    )
    factors |= dict.fromkeys(("rate", "rates", "generator"), 1 / unit)
    law = {name: _times(value, factors.get(name, 1)) for name, value in spec.items()}
    if "mu" in law:
        law["mu"] += math.log(unit)
    for inner in law.keys() & {"gross", "ground_up"}:
        law[inner] = _law(law[inner], unit)
    if "parts" in law:
        law["parts"] = [_law(part, unit) for part in law["parts"]]
    return law


def _converted(spec, money, time):
    powers = _GIVEN | _OWN.get(spec.get("process", spec.get("family")), {})
    if spec.get("kind") in ("stable", "tempered_stable"):
        powers["scale"] = spec["alpha"], -1
    if spec.get("name") == "deficit_exponential":
        powers["rate"] = -1, 0
    spec = _DEFAULTS.get(spec.get("kind"), {}) | spec

    def entry(name, value):
        if isinstance(value, dict) and "law" in value:
            return _law(value, time if name == "waits" else money)
        if isinstance(value, dict):
            return _converted(value, money, time)
        if name == "premium_points":
            return [[level * money, premium * money / time] for level, premium in value]
        in_money, in_time = powers.get(name, (0, 0))
        return _times(value, money**in_money * time**in_time)

    return {name: entry(name, value) for name, value in spec.items()}


def in_units(scenario, money, time):
    """The scenario in these units, and a function that turns its outputs back."""
    problem, inputs = scenario["problem"], scenario["inputs"]
    if scenario["model"]["kind"] == "random_walk":
        time = 1.0  # a period is the unit
    if problem in ("period_result", "dividend_plan"):
        scenario = scenario | {"inputs": {"period": 1} | inputs}
    powers = dict(_ANSWERS)
    if problem == "gerber_shiu":
        penalty = inputs.get("penalty", {})
        powers["value"] = penalty.get("power", int(penalty.get("name") == "claim_size")), 0

    def back(name, value):
        if name == "moments":
            return value / money ** np.arange(1, len(value) + 1)
        in_money, in_time = powers.get(name, (0, 0))
        return _times(value, money**-in_money * time**-in_time)

    parts = {part: _converted(scenario[part], money, time) for part in ("model", "inputs")}
    return {"problem": problem, **parts}, lambda outputs: {
        k: back(k, v) for k, v in outputs.items()
    }
