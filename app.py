"""The dashboard's menu. Start it with ``streamlit run app.py``."""

import streamlit as st

from riskcore.ui.frame import navigation, server

MENU = {
    "": {"home": "Home", "lessons": "Lessons"},
    "Course": {
        "ruin": "Ruin in the Cramér–Lundberg model",
        "ruin_time": "Gerber–Shiu function",
        "scale": "Scale functions W and Z",
        "barrier": "De Finetti's problem",
        "parisian": "Parisian ruin",
        "bail_out": "Bail-out by capital injections",
        "budget": "Lagrange multiplier of a budget",
        "inject_or_close": "Løkka–Zervos alternative",
        "bands": "Band strategies",
        "threshold": "Threshold dividends (refraction)",
        "tax": "Loss-carry-forward tax",
    },
    "Company": {
        "plan": "Dividend plan",
        "data": "Claims and fits",
        "what_if": "What-if and stress tests",
        "compare": "Comparison of strategies",
        "simulation": "Monte Carlo simulation",
    },
    "Further theory": {
        "payout": "Moments of the dividends",
        "drawdown": "Draw-down times",
        "last_passage": "Last passage times",
        "lattice": "Random walks and Lévy chains",
        "interest": "Segerdahl–Tichy model (interest)",
        "renewal": "Sparre Andersen model (renewal)",
        "random_income": "Random income",
        "diffusions": "Diffusions",
        "two_lines": "Joint ruin of two lines",
        "approximations": "Padé and Laguerre approximations",
        "gallery": "Gallery of the papers",
    },
}

if navigation.in_session():
    navigation.run(MENU)
else:  # the server imports this file once, and then runs it for each visitor
    app = st.App(__file__, routes=server.routes(), lifespan=server.lifespan)
