"""The What-if page's buttons that start work: buying a retention, and the bootstrap."""

from typing import NamedTuple

import numpy as np
import streamlit as st

from riskcore import accuracy
from riskcore.formatting import number
from riskcore.strategies import Strategy
from riskcore.studies.bootstrap import Evidence, Spread, resampled_answers
from riskcore.studies.study import Answer
from riskcore.studies.what_if import WhatIf
from riskcore.ui.state import visit


class Resamples(NamedTuple):
    """The answers of a bootstrap, and what they were drawn for."""

    request: tuple[Strategy, dict[str, float], Evidence]
    answers: list[Answer]


def retention_button(what_if: WhatIf, reinsurer_loading: float) -> None:
    """Offer the best retention as the model of every page."""
    levels, values, uncapped = what_if.retentions(reinsurer_loading)
    if not (values > uncapped * (1 + 1e-4)).any():
        st.caption("At this price, no retention adds value. The sidebar can set one all the same.")
        return
    best = float(levels[np.nanargmax(values)])
    terms = {
        "reinsurance": True,
        "retention": best,
        "quota_share": what_if.recipe.values.get("quota_share", 0),
    }
    st.button(
        f"Use retention {number(best)} on every page",
        on_click=visit().entered.update,
        args=(terms,),
        width="stretch",
    )


def bootstrap(what_if: WhatIf, evidence: Evidence, count: int, run: bool) -> Spread | None:
    """The resamples for the present inputs; if `run`, they are drawn now, with progress."""
    state, request = visit(), (what_if.study.strategy, what_if.study.values, evidence)
    if run:
        answers: list[Answer] = []
        state.resamples = Resamples(request, answers)  # an interrupted run keeps what it has
        progress = st.progress(0.0)
        with accuracy.needing(1e-2):  # beside the sampling error, only a gross one matters
            for answer in resampled_answers(evidence, what_if.with_claims, count):
                answers.append(answer)
                progress.progress(len(answers) / count, f"Resample {len(answers)} of {count}")
        progress.empty()
    done = state.resamples
    return Spread.of(done.answers) if done and done.request == request else None
