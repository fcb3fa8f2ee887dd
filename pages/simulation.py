"""What a mean hides: the spread of outcomes under one strategy."""

import math
from typing import Annotated

import numpy as np
from pydantic import Field

from riskcore import plots, presets
from riskcore.errors import InputError
from riskcore.sliders import Slider
from riskcore.strategies.phrases import duration
from riskcore.studies.study import scenario_of, summarise
from riskcore.ui.frame.page import View
from riskcore.ui.frame.study_page import StudyPage
from riskcore.ui.inputs import book
from riskcore.ui.panels import plan as plan_panel
from riskcore.ui.panels.simulation import (
    caveat,
    interval,
    paths_view,
    run_with_progress,
    spread_words,
)
from riskcore.validation import Real

ABOUT = """
Paths are drawn claim by claim, with none of the formulas of the other pages. They run until ruin,
or until discounting has left less than 0.01% of a payment. The mean comes with its 95% interval,
which is too narrow if the outcomes have no variance, as for injections with very heavy tails.

A run may take 3,000 events for each path asked for, and at least 6 million. A larger book gets
fewer paths. If that would leave under 200, noise of the same mean and variance stands in for the
small claims, and the page says so. Asking for more paths allows more work, so a truer run.
"""
PATHS = Slider(
    "paths",
    "Paths",
    "More paths narrow the interval.",
    2000,
    200,
    100_000,
    Annotated[Real, Field(ge=2, le=100_000)],
    log=True,
    whole=True,
)
SEED = Slider(
    "seed",
    "Seed",
    "Picks the random draws.",
    0,
    0,
    100,
    Annotated[Real, Field(ge=0, le=1e9)],
    whole=True,
)

examples = [presets.TEXTBOOK, presets.HEAVY_TAIL, presets.ERLANG, presets.BROWNIAN]
plan_panel.keep_company()
with StudyPage("What does the mean hide?", examples) as page:
    model, currency = page.model(), book.currency()
    strategy = plan_panel.strategy_choice(page, "strategy")
    own = plan_panel.strategy_sliders(strategy, model)
    first_option = len(own) - len(strategy.options)
    given = page.inputs(*own[:first_option], PATHS, SEED)
    given |= page.folded_inputs("more", "More inputs", own[first_option:])
    asked, seed = int(given.pop("paths")), int(given.pop("seed"))
    summary = summarise(strategy, model, given)
    if summary.policy is None:
        raise InputError(strategy.label, summary.rule.replace("**", ""))
    waiting = dict.fromkeys(["Median dividends", "Median lifetime"], "…")
    page.headline(
        {"Simulated value": "…", "By formula": summary.value} | waiting,
        "The paths are being drawn.",
    )
    run = run_with_progress(page.main, summary.experiment(), max(6e6, 3e3 * asked), asked, seed)
    middle = float(np.quantile(run.dividends, 0.5, method="inverted_cdf"))
    life = float(np.quantile(run.ruin_times, 0.5, method="inverted_cdf"))
    page.headline(
        {
            "Simulated value": interval(run),
            "By formula": summary.value,
            "Median dividends": middle,
            "Median lifetime": f"> {duration(run.horizon)}" if math.isinf(life) else duration(life),
        },
        f"{summary.rule}. {spread_words(run, currency)}",
        caution=caveat(run),
        scope=strategy.scope(summary.policy),
    )
    page.charts(
        dividends=View("Dividends", lambda: plots.simulated_distribution(run)),
        injections=View("Injections", lambda: plots.simulated_distribution(run, "injections")),
        ruin=View("Time to ruin", lambda: plots.ruin_times(run)),
        paths=paths_view(summary.experiment, seed),
    )
    scenario = scenario_of(strategy, model, given)
    # A scenario's paths follow the model itself, and a plan that no risk limit has moved.
    moved = strategy.for_company and scenario.result().barrier != summary.barrier
    if not (run.approximation or moved):
        scenario = scenario_of(strategy, model, given | {"paths": len(run.values), "seed": seed})
    page.finish(scenario, ABOUT)
