"""The dashboard's menu. Start it with ``streamlit run app.py``."""

from riskcore.ui.frame import navigation

navigation.run(
    {
        "": {"home": "Home", "lessons": "Lessons"},
        "Dividends": {
            "barrier": "Optimal barrier",
            "parisian": "Parisian ruin",
            "bail_out": "Bail-out",
            "budget": "Injection budget",
            "inject_or_close": "Inject or close",
            "bands": "Optimal bands",
            "threshold": "Threshold dividends",
            "tax": "Tax on records",
            "drawdown": "Draw-downs",
            "compare": "Compare strategies",
            "simulation": "Simulation",
            "payout": "Spread of the payout",
        },
        "Ruin": {
            "ruin": "Ruin probability",
            "ruin_time": "When, and how deep",
            "last_passage": "Final recovery",
        },
        "Data": {
            "data": "Claims and fits",
            "what_if": "What if",
        },
        "Models": {
            "lattice": "Lattices",
            "interest": "Interest",
            "renewal": "Renewal arrivals",
            "random_income": "Random income",
            "diffusions": "Diffusions",
            "two_lines": "Two lines",
        },
        "Theory": {
            "scale": "Scale functions",
            "approximations": "Approximations",
            "gallery": "Gallery of the papers",
        },
    }
)
