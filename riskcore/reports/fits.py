"""The report on a claims file and the laws that fit it, for the Data page."""

from collections.abc import Mapping

from riskcore.data.claims_file import Claims
from riskcore.data.consequences import Consequence, Terms, warning
from riskcore.data.fitting import Ranking
from riskcore.formatting import number, percent
from riskcore.plots.figure import Figure
from riskcore.reports.report import Report, data_tables, listing

ASSUMPTIONS = [
    "Claims are independent, have one law over the whole period, and arrive at a steady rate. "
    "Adjust them for inflation and for changes in the book before you load them.",
    "Each law is fitted by maximum likelihood and ranked by AIC, lowest first. The AIC weighs the "
    "bulk of the claims, while ruin depends on their tail.",
    "With a reporting threshold, the likelihood is that of a claim given that it reaches the "
    "threshold. Both the model's law and its claims a year then cover those claims only.",
    "Barriers and values are de Finetti's. Ruin is that at any time with no dividends. The loading "
    "is on each law's own mean, with no noise and no reinsurance.",
    "The data itself has no claim beyond its largest, so it understates the far tail too.",
]


def conditions(terms: Terms) -> str:
    """The terms on which the laws are compared, in words."""
    return (
        f"With loading {percent(terms.loading)}, discount {percent(terms.discount)} and surplus "
        f"{number(terms.surplus)}. Ruin is at any time, with no dividends."
    )


def fits_report(
    name: str,
    claims: Claims,
    ranking: Ranking,
    terms: Terms,
    found: list[Consequence],
    charts: Mapping[str, Figure],
) -> Report:
    """What was read from the file of this name, and what each fitted law would decide."""
    used = {
        "Claims a year": terms.intensity,
        "Loading": terms.loading,
        "Discount rate": terms.discount,
        "Surplus": terms.surplus,
    }
    tables = data_tables(name, claims) | {
        "Inputs": listing(used),
        "Fits": [entry.row() for entry in found],
    }
    summary, notes = (
        f"{warning(found)} {conditions(terms)}",
        [*ranking.failures.values(), *ASSUMPTIONS],
    )
    return Report("Claims and fitted laws", summary, tables, dict(charts), notes)
