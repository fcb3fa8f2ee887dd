"""The times between the first ruin and the final recovery."""

import math

import riskcore as rc
from riskcore import plots
from riskcore.formatting import percent, round_up
from riskcore.plots.recovery import RULES
from riskcore.presets import Preset, lundberg
from riskcore.scenario import Scenario
from riskcore.sliders import Slider
from riskcore.strategies.phrases import duration
from riskcore.studies.curves.ruin import spell_scale
from riskcore.studies.frontier import risk_text
from riskcore.ui.frame.page import Page, View
from riskcore.ui.inputs import shared as inputs
from riskcore.ui.worked import passage as worked
from riskcore.validation import Positive

ABOUT = r"""
A backer keeps the firm going below 0. Trouble starts at the **first ruin** and is over for good at
the **final recovery**, the end of the last spell below 0. Two times in between overlook brief
trouble. **Long in total**, the occupation time, is the final recovery if the total time below 0
exceeds the allowance. **Last long spell**, the Parisian time, is the end of the last spell that
exceeds it on its own. If the allowance is not exceeded, both are the first ruin.

The final recovery $g$ has $E[e^{-qg}] = m\,(\Phi'(q)\,e^{\Phi(q)x} - W(x))$, for the expected gain
$m > 0$. The figures are means given ruin, and are infinite if the claims have no variance. The
allowance is fixed, except in the chart by time, where it is exponential with the same mean.

Source: Wang 2022, *On First Passage Time Related Problems for Some Insurance Risk Processes*,
chapter 5. It has no numerical example, so the examples here are not from it.
"""
START = {"surplus": 1.0, "delay": 2}
examples = [
    Preset("Exponential claims", lundberg(1.5, 1, law="exponential", rate=1), START),
    Preset("Brownian motion", {"kind": "brownian", "drift": 0.5, "sigma": 1}, START),
]
with Page("When is the trouble over?", examples) as page:
    model = page.model()
    unit = round_up(spell_scale(model)) if model.mean_gain > 0 else 1
    start, meaning = inputs.suggested("delay", unit), "r: years below 0 that are overlooked."
    given = page.inputs(
        Slider("delay", "Allowance", meaning, start, unit / 30, 10 * unit, Positive, log=True),
        inputs.surplus(model, negative=True),
    )
    x, delay = given["surplus"], given["delay"]
    if model.mean_gain <= 0:
        page.headline(
            {"Ruin": percent(1), "Final recovery": "never", "Gain a year": model.mean_gain},
            "**The trouble is never over**: income does not exceed the expected losses, so the "
            "surplus always falls below 0 again. Raise the premium to get a final recovery.",
        )
        page.charts(time=View("By time", lambda: plots.ruin_in_time(rc.ruin(model), x)))
        page.finish(Scenario("ruin", model, {"surplus": x}), ABOUT)
    else:
        rules = {
            rule: rc.last_passage(
                model, rule=rule, delay=None if rule in ("first", "last") else delay
            )
            for rule in RULES
        }
        means = {rule: float(result.mean_time(x)) for rule, result in rules.items()}
        chance = float(rules["first"].probability(x))
        late = float(rules["parisian"].late_probability(x))
        page.headline(
            {RULES[rule][0]: duration(mean) for rule, mean in means.items()},
            f"If no dividends are paid, the chance of falling below 0 is **{risk_text(chance)}**, "
            f"and that of a spell longer than {duration(delay)} is **{risk_text(late)}**. "
            + (
                "The figures are mean dates, given a fall; within the allowance, the middle two "
                "count as the first ruin."
                if means["last"] < math.inf
                else "The losses have no variance, so the mean dates are infinite."
            ),
        )
        views = {
            "allowance": View("By allowance", lambda: plots.against_allowance(model, x, delay)),
            "time": View("By time", lambda: plots.recovery_in_time(model, x, 1 / delay)),
        }
        if not model.power_jumps:
            views = {"path": View("One path", lambda: plots.spells(model, x, delay)), **views}
        page.charts(**views)
        page.finish(
            Scenario("last_passage", model, {**given, "rule": "parisian"}),
            ABOUT,
            lambda: worked.final_recovery(model, x, 1 / delay),
        )
