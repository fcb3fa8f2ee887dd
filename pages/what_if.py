"""How a dividend problem's answer moves with its inputs, what it risks, and how sure it is."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Annotated, Any

import streamlit as st
from pydantic import Field

import riskcore as rc
from riskcore import presets
from riskcore.formatting import number, round_up
from riskcore.plots import studies as charts
from riskcore.plots.figure import Figure
from riskcore.scenario import Scenario
from riskcore.studies.frontier import SafetyFrontier, risk_text
from riskcore.studies.study import Study
from riskcore.ui import claims_panel, inputs, scenario_panel, sidebar, what_if
from riskcore.ui.controls import Slider, current
from riskcore.ui.page import View
from riskcore.ui.phrases import band_rule, duration, limited_rule, payout_rule
from riskcore.ui.report import Report, data_tables, listing
from riskcore.ui.study_page import StudyPage
from riskcore.ui.treaty import REINSURER_LOADING
from riskcore.validation import Positive, Probability, Real

ASSUMPTIONS = [
    "Premiums and claims follow one law for ever: there is no trend, inflation, investment income "
    "or tax. Time is in years, and the discount rate is continuous.",
    "The value is that of the expected discounted dividends under the best barrier, less any "
    "costs. The barrier is found anew for each change of an input.",
    "The premium is set by the loading, so it follows a change in the claims. In the bootstrap it "
    "stays the same in money, because it is known while the claims are not.",
    "A barrier makes ruin certain in the end, so safety is the chance of ruin within a horizon.",
    "Reinsurance first cedes the quota share, then caps each claim at the retention. The reinsurer "
    "charges its loading on what it expects to pay, and never fails.",
    "The bootstrap resamples the claims, and their number if it came from dates, and fits the law "
    "again if the model is a fit. It knows nothing of claims larger than those seen.",
]
PROBLEMS = {
    "de_finetti": "Dividends until ruin",
    "parisian": "Parisian ruin",
    "bail_out": "Bail-out",
    "budget": "Injection budget",
    "lokka_zervos": "Inject or close",
    "limited_injections": "Limited injections",
    "optimal_bands": "Optimal bands",
}
LABELS = {
    "tornado": "Tornado",
    "sweep": "Sweep",
    "map": "Map",
    "safety": "Safety",
    "reinsurance": "Reinsurance",
    "bootstrap": "Bootstrap",
    "scenarios": "Scenarios",
}
CHANGE = Slider(
    "change",
    "Change",
    "How far each input is moved, down and up.",
    0.1,
    0.01,
    0.5,
    Probability,
    percent=True,
)
HORIZON = Slider(
    "horizon", "Horizon", "The years within which ruin counts.", 1, 0.1, 100, Positive, log=True
)
LIMIT = Slider(
    "risk_limit",
    "Risk limit",
    "The largest chance of ruin that you accept.",
    0.005,
    1e-4,
    0.5,
    Annotated[Real, Field(ge=1e-6, lt=1)],
    log=True,
    percent=True,
)
RESAMPLES = Slider(
    "resamples",
    "Resamples",
    "More give steadier intervals.",
    100,
    20,
    1000,
    Annotated[Real, Field(ge=10, le=5000)],
    log=True,
    whole=True,
)
GRACE = Slider(
    "parisian_rate",
    "Parisian rate",
    "1 over the mean grace period, in years.",
    1,
    0.01,
    100,
    Positive,
    log=True,
)
CONTROLS = {
    "tornado": [CHANGE],
    "safety": [HORIZON, LIMIT],
    "reinsurance": [REINSURER_LOADING],
    "bootstrap": [RESAMPLES],
}
examples = [
    presets.TEXTBOOK,
    presets.Preset(
        "A book with a heavy tail",
        presets.lundberg(115, 100, law="pareto", shape=2.2, scale=1.2),
        {"discount": 0.1, "surplus": 150, "transaction_cost": 0, "reinsurer_loading": 0.2},
        "Safety has a price here, and reinsurance adds value.",
    ),
]

with StudyPage("What if the inputs were different?", examples) as page:
    model, recipe = page.model(), sidebar.recipe()
    evidence, upload = claims_panel.evidence(recipe)
    with page.side:
        problem = page.choice("problem", "Problem", PROBLEMS, label_visibility="collapsed")
    own = [inputs.DISCOUNT, inputs.surplus(model)]
    if problem == "budget":
        high = inputs.money_range(model)
        start = inputs.suggested("injection_budget", round_up(high / 4))
        own.append(
            Slider(
                "injection_budget",
                "Injection budget",
                "K: the most to be injected.",
                start,
                0,
                high,
            )
        )
    elif problem == "parisian":
        own.append(GRACE)
    elif problem in ("bail_out", "lokka_zervos", "limited_injections"):
        own.append(inputs.INJECTION_COST)
    if problem in ("de_finetti", "parisian", "bail_out", "budget"):
        own.append(inputs.transaction_cost(model))
    offered = {
        "safety": problem == "de_finetti",
        "reinsurance": recipe.law is not None and recipe.law.mean < math.inf,
        "bootstrap": evidence is not None,
    }
    names = [name for name in LABELS if offered.get(name, True)]
    view = page.view(names)
    controls = page.side.container()
    shown = page.inputs(*own[:2], *CONTROLS.get(view, []), *own[2:])
    given = {slider.name: shown[slider.name] for slider in own}
    change, horizon, limit, price = map(current, (CHANGE, HORIZON, LIMIT, REINSURER_LOADING))

    scenario = Scenario("bail_out" if problem == "budget" else problem, model, given)
    study = Study(scenario.problem, recipe.make, recipe.values, given)
    studies, best, x = what_if.WhatIf(study, recipe, own), study.answer(), given["surplus"]
    labels = {name: slider.label for name, slider in studies.sliders.items()}
    across, up, height, run = next(iter(labels)), "discount", "value", False
    across = "loading" if "loading" in labels else across
    with controls:
        if view in ("sweep", "map"):
            across = page.choice(
                "across", "Input", {across: labels[across]} | labels, label_visibility="collapsed"
            )
        if view == "map":
            others = {k: v for k, v in ({up: labels[up]} | labels).items() if k != across}
            left, right = st.columns([3, 2], gap="xsmall")
            with left:
                up = page.choice("up", "Second input", others, label_visibility="collapsed")
            with right:
                height = page.choice(
                    "height",
                    "Shown",
                    {"value": "Value", "barrier": "Barrier"},
                    label_visibility="collapsed",
                )
        if view == "bootstrap":
            run = st.button("Resample the claims", type="primary", width="stretch")
        if view == "scenarios":
            scenario_panel.scenario_controls(scenario, recipe.values.get("reinsurer_loading"))
        count = int(current(RESAMPLES))
        spread = what_if.bootstrap(studies, evidence, count, run) if evidence else None
    kept = list(scenario_panel.kept_scenarios().values())

    level, rule = "Best barrier", payout_rule(best.barrier, best.pay_down_to)
    if problem == "optimal_bands":
        level, rule = "Top barrier", band_rule(rc.optimal_bands(model, discount=given["discount"]))
    elif problem == "limited_injections":
        q, k = given["discount"], given["injection_cost"]
        rule = limited_rule(rc.limited_injections(model, discount=q, injection_cost=k))
    figures: dict[str, Any] = {level: best.barrier, "Value": best.value}
    sentence = f"{rule}. From a surplus of {number(x)} that is worth **{number(best.value)}**."
    if math.isnan(best.value):
        sentence = "This budget is **infeasible**: even with no dividends, more has to be injected."
    frontier = None
    if problem == "de_finetti":
        policy = rc.de_finetti(
            model, discount=given["discount"], transaction_cost=given["transaction_cost"]
        )
        frontier = SafetyFrontier(policy, x, horizon, limit)
        figures[f"Ruin within {duration(horizon)}"] = risk_text(float(frontier.risk(best.barrier)))
    else:
        figures["Expected gain a year"] = model.mean_gain

    def safety() -> tuple[dict[str, Any], str]:
        if frontier is None:
            return {}, ""
        safe = frontier.safe_barrier()
        value = float(frontier.value(safe)) if safe < math.inf else 0.0
        words = what_if.safety_sentence(
            safe, best, value, risk_text(float(frontier.risk(safe))), limit
        )
        return {"Best safe barrier": safe if safe < math.inf else "none"}, words

    more, remark = safety() if view == "safety" else ({}, "")
    if view == "bootstrap" and spread:
        remark = what_if.spread_sentence(spread)
    page.headline(figures | more, f"{sentence} {remark}")

    compared = [("Now", best), *((named.name, named.answer) for named in kept)]
    draw: dict[str, Callable[[], Figure]] = {
        "tornado": lambda: studies.tornado(change),
        "sweep": lambda: studies.sweep(across),
        "map": lambda: studies.heat_map(across, up, height),
        "safety": lambda: frontier and charts.value_against_safety(frontier),
        "reinsurance": lambda: studies.reinsurance(price),
        "bootstrap": lambda: charts.sampling_error(best, spread),
        "scenarios": lambda: charts.side_by_side(compared),
    }
    page.charts(**{name: View(LABELS[name], draw[name]) for name in names})
    if view == "reinsurance":
        with controls:
            what_if.retention_button(studies, price)
    if view == "scenarios" and kept:
        st.dataframe(scenario_panel.scenario_rows(kept))
    if evidence is None:
        page.side.caption("Sampling error needs a claims file.")
    data = data_tables(upload.name, upload.model_claims()) if upload else {}

    def report() -> Report:
        safe, words = safety()
        values = {labels[name]: value for name, value in study.values.items() if name in labels}
        terms = {"Horizon": horizon, "Risk limit": limit} if frontier else {}
        net = {"Premium, net of reinsurance": getattr(model, "premium", None)}
        tables = {
            "Answers": listing(figures | {"Pay down to": best.pay_down_to} | safe),
            "Inputs": listing(
                {"Problem": PROBLEMS[problem], "Model": recipe.description} | values | net | terms
            ),
            **data,
            "Scenarios": scenario_panel.scenario_rows(kept),
        }
        wanted = {
            "tornado": True,
            "safety": frontier,
            "bootstrap": spread,
            "scenarios": kept,
            view: True,
        }
        drawn = {LABELS[name]: draw[name]() for name in names if wanted.get(name)}
        summary = f"{sentence} {words} {what_if.spread_sentence(spread) if spread else ''}"
        return Report("Dividend decision", summary.replace("**", ""), tables, drawn, [*ASSUMPTIONS])

    page.report("what_if", report)
    saved = replace(scenario, inputs=given | {"horizon": horizon}) if frontier else scenario
    page.finish(saved, "\n\n".join(ASSUMPTIONS))
