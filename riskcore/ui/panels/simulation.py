"""What any page can add to show its policy at work: a view of paths, and a check by simulation."""

from collections.abc import Callable
from typing import NamedTuple, SupportsFloat

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from riskcore.errors import InputError
from riskcore.formatting import money, number, percent
from riskcore.plots.simulation import experiment_paths
from riskcore.simulation.run import Experiment, Simulation
from riskcore.ui.frame.page import Page, View
from riskcore.ui.panels.progress_bar import progress_bar
from riskcore.ui.state import literal, visit

_CHECK_EVENTS = 2.5e7
_LAST_RESORT = 6e7
_CHECK_PATHS = 40_000


class LastRun(NamedTuple):
    """A simulation, and the experiment, work, paths and seed that were asked for."""

    request: tuple[Experiment, float, int, int]
    result: Simulation


def paths_view(experiment: Callable[[], Experiment], seed: int = 0) -> View:
    """A few paths. Nothing is computed until the view is chosen."""
    return View("Paths", lambda: experiment_paths(experiment(), seed))


def run_with_progress(
    place: DeltaGenerator, experiment: Experiment, events: float, paths: int, seed: int
) -> Simulation:
    """Up to `paths` paths in about this many events. The visitor's last run is kept."""
    state, request = visit(), (experiment, events, paths, seed)
    if state.simulation is None or state.simulation.request != request:
        try:
            experiment, count = experiment.within(events, paths)
        except InputError:  # a wait is better than no answer
            experiment, count = experiment.within(max(events, _LAST_RESORT), min(paths, 500))
        with progress_bar(place, f"Simulating {count:,} paths…") as report:
            state.simulation = LastRun(request, experiment.run(count, seed, report))
    return state.simulation.result


def interval(simulation: Simulation) -> str:
    """The mean and the half-width of its 95% interval."""
    return f"{number(simulation.value)} ± {number(1.96 * simulation.standard_error, 2)}"


def spread_words(simulation: Simulation, currency: str = "") -> str:
    """What most paths pay. Many may pay the same, so the shares are counted and not assumed."""
    paid, count = simulation.dividends, len(simulation.dividends)
    low, high = np.quantile(paid, [0.05, 0.95], method="inverted_cdf")
    least, most = (f"**{money(end, currency, 3)}**" for end in (low, high))
    amount = f"about {least}" if least == most else f"between {least} and {most}"
    inside = percent(np.mean((paid >= low) & (paid <= high)))
    words = (
        f"Of {count:,} paths, {inside} pay {amount if high else 'nothing'} in discounted dividends"
    )
    if low == 0 < high:
        words += f" ({percent(np.mean(paid == 0))} pay nothing)"
    below = np.mean(simulation.values < simulation.value - 1e-9 * abs(simulation.value))
    return f"{words}, and {percent(below)} end up worth less than the mean."


def caveat(simulation: Simulation) -> str:
    """A sentence if something stood in for the model in this simulation."""
    return f"Approximate: {simulation.approximation}." if simulation.approximation else ""


def check_by_simulation(
    page: Page, subject: Callable[[], tuple[Experiment, SupportsFloat]], of: str = ""
) -> None:
    """A button that sets a simulated interval beside the formula's value; `subject` gives both."""
    if not page.side.button("Check by simulation", key="check", icon=":material/casino:"):
        return
    seed = visit().checks_run
    visit().checks_run += 1  # each press draws new paths
    try:
        experiment, formula = subject()
        run = run_with_progress(page.side, experiment, _CHECK_EVENTS, _CHECK_PATHS, seed)
    except InputError as error:
        page.side.info(f"No simulation here. {literal(error)}")
        return
    miss = abs(run.value - float(formula))
    inside = miss <= 1.96 * run.standard_error + 1e-4 * abs(run.value)
    verdict = "inside the 95% interval" if inside else "outside the 95% interval"
    if not inside and miss < 3.5 * run.standard_error:
        verdict += ", as happens in one run out of 20"
    with page.side, st.container(key="verdict"):
        st.markdown(
            f"Simulated{f' ({of})' if of else ''}: **{interval(run)}** from {len(run.values):,} "
            f"paths, seed {seed}. The formula's **{number(formula)}** is {verdict}. {caveat(run)}"
        )
