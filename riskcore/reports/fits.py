"""The report on a claims file and the laws that fit it, for the Data page."""

from collections.abc import Mapping

from riskcore.data.claims_file import Claims
from riskcore.data.consequences import Consequence, Terms
from riskcore.data.fitting import Ranking
from riskcore.formatting import number, percent
from riskcore.plots.figure import Figure
from riskcore.reports.report import Report, data_tables, listing

ASSUMPTIONS = [
    "Claims are independent, have one law over the whole period, and arrive at a steady rate. "
    "Choose the years and the inflation under Reading so that they describe today's book.",
    "Each law is fitted by maximum likelihood and ranked by AIC, lowest first. The AIC weighs the "
    "bulk of the claims, while ruin depends on their tail.",
    "With a reporting threshold, the likelihood is that of a claim given that it reaches the "
    "threshold. Both the model's law and its claims a year then cover those claims only.",
    "Barriers and values are de Finetti's. Ruin is that at any time with no dividends. The loading "
    "is on each law's own mean, before any reinsurance. The book's own volatility is included.",
    "The data itself has no claim beyond its largest, so it understates the far tail. The Pareto "
    "tail keeps the claims up to a threshold u, and gives those above it the tail "
    "(1 + ξ (y − u) / β)^(−1/ξ), fitted by maximum likelihood. The suggested u is the lowest at "
    "which that law fits and from which ξ stays level. It is recommended if ξ is at least 0.25 and "
    "its 95% interval lies above 0.",
]


def conditions(terms: Terms) -> str:
    """The terms on which the laws are compared, in words."""
    noise = f", volatility {number(terms.noise)} a year" if terms.noise else ""
    return (
        f"With loading {percent(terms.loading)}{noise}, discount {percent(terms.discount)} and "
        f"surplus {number(terms.surplus)}. Ruin is at any time, with no dividends."
    )


def fits_report(
    name: str,
    claims: Claims,
    ranking: Ranking,
    terms: Terms,
    found: list[Consequence],
    charts: Mapping[str, Figure],
    remarks: list[str],
) -> Report:
    """What was read from the file of this name, and what each fitted law would decide."""
    used = {
        "Claims a year": terms.intensity,
        "Loading": terms.loading,
        "Discount rate": terms.discount,
        "Surplus": terms.surplus,
    } | ({"Volatility a year": terms.noise} if terms.noise else {})
    tables = data_tables(name, claims) | {
        "Inputs": listing(used),
        "Fits": [entry.row() for entry in found],
    }
    summary, notes = (
        " ".join(filter(None, [*remarks, conditions(terms)])),
        [*ranking.failures.values(), *ASSUMPTIONS],
    )
    return Report("Claims and fitted laws", summary, tables, dict(charts), notes)
