"""The dashboard's menu. Start it with ``streamlit run app.py``."""

from riskcore.ui import navigation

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
            "compare": "Compare strategies",
            "simulation": "Simulation",
        },
        "Ruin": {
            "ruin": "Ruin probability",
        },
        "Theory": {
            "scale": "Scale functions",
        },
    }
)
