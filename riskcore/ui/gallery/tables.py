"""Exhibits that are whole tables: renewal arrivals, random income and delayed dividends."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import riskcore as rc
from riskcore.plots import renewal
from riskcore.plots.figure import RUIN, SURPLUS, VALUE, Figure
from riskcore.presets import lundberg
from riskcore.scenario import read_model
from riskcore.ui.gallery.exhibit import Entry, Exhibit

_THESIS = "Wang 2022, *On first passage time related problems for some insurance risk processes*"

_PARETO = {
    "kind": "sparre_andersen",
    "premium": 1,
    "waits": {"law": "hyperexponential", "weights": [0.4, 0.6], "rates": [1, 5]},
    "claims": {"law": "pareto", "shape": 2, "scale": 1 / 3},
}
# By surplus: simulated, then with 10, 30 and 100 phases.
_SPECTRAL = {
    0: "0.72888±0.00016 0.72897 0.72897 0.72897",
    1: "0.42859±0.00018 0.42505 0.42828 0.42859",
    2: "0.30991±0.00017 0.29972 0.30877 0.30984",
    5: "0.16095±0.00014 0.13236 0.15608 0.15996",
    10: "0.08189±0.00010 0.04214 0.07216 0.08017",
    15: "0.05240±0.00008 0.01463 0.03978 0.05025",
}


def _spectral_entries() -> Iterator[Entry]:
    for u, row in _SPECTRAL.items():
        why = "From a surplus of 5 on, the simulated column is too high." if u >= 5 else ""
        label, text, inputs = f"ψ({u}), simulated", row.split()[0], {"surplus": u}
        yield Entry(label, text, "ruin", _PARETO, inputs, "probability", None, why, ("True", u))
    for column, k in enumerate((10, 30, 100), start=1):
        for u, row in _SPECTRAL.items():
            solved = "spectral_ruin", _PARETO, {"surplus": u, "phases": k}, "approximation"
            yield Entry(f"ψ({u}), {k} phases", row.split()[column], *solved, place=(f"k = {k}", u))
    for u, text in ((5, "110"), (30, "132")):
        inputs_: dict[str, float] = {"surplus": u, "accuracy": 0.01}
        yield Entry(f"Phases needed at {u}", text, "spectral_ruin", _PARETO, inputs_, "phases")


def _spectral(draw: Callable[[rc.SpectralRuin], Figure], **terms: Any) -> Figure:
    model: Any = read_model(_PARETO)
    return draw(rc.spectral_ruin(model, **terms))


_RENEWAL = Exhibit(
    "Albrecher and Vatamidou 2019: Table 1",
    "Albrecher and Vatamidou 2019, *Ruin probability approximations in Sparre Andersen models with "
    "completely monotone claims*",
    "renewal",
    list(_spectral_entries()),
    {
        "Figure 1": lambda: _spectral(renewal.spectral_staircase, phases=6),
        "Figure 2": lambda: _spectral(partial(renewal.phases_needed, upper=30), accuracy=0.02),
        "Figure 3": lambda: _spectral(partial(renewal.spectral_error, upper=30), phases=67),
        "Figure 4": lambda: _spectral(partial(renewal.spectral_fit, upper=30), phases=67),
    },
    (SURPLUS, RUIN),
)

_EXPONENTIAL = {"law": "exponential", "rate": 0.2}
_INCOMES: dict[str, dict[str, Any]] = {
    "Steady": {"premium": 1.2},
    "Lumps": {"income": {"process": "compound_poisson", "intensity": 0.24, "sizes": _EXPONENTIAL}},
    "Gamma": {"income": {"process": "gamma", "shape": 0.24, "rate": 0.2}},
    "Inv. Gaussian": {"income": {"process": "inverse_gaussian", "mean": 1.2, "shape": 0.2}},
}


def _income_table(name: str, surplus: float, rows: dict[int, str]) -> Exhibit:
    """`rows` holds, by the number of claims, the probability under each income."""
    entries = []
    for count, row in reversed(rows.items()):
        for (income, fields), text in zip(_INCOMES.items(), row.split(), strict=True):
            model = {"kind": "random_income", "waits": _EXPONENTIAL, "claims": _EXPONENTIAL}
            wrong = (income, count) == ("Lumps", 100)
            entries.append(
                Entry(
                    f"{income}, {count} claims",
                    text,
                    "ruin_by_claim",
                    model | fields,
                    {"surplus": surplus, "claim_count": count},
                    "probability",
                    erratum="The low entry probably comes from a series cut short." * wrong,
                    place=(income, count),
                )
            )
    title, axes = f"Wang 2022: Table {name}, income", ("Claims so far", RUIN)
    return Exhibit(title, f"{_THESIS}, chapter 2", "random_income", entries, axes=axes)


def _delay_table(name: str, fees: tuple[float, ...], wrong: dict[str, str], *rows: str) -> Exhibit:
    """Each row holds the dividend rate, the Parisian rate and the value at each fee.

    A "!" marks a wrong value, and `wrong` gives its erratum by the dividend rate.
    """
    entries = []
    for rate, clock, *texts in map(str.split, rows):
        for fee, text in zip(fees, texts, strict=True):
            inputs = {"surplus": 2, "threshold": 5, "discount": 0.1, "transaction_cost": fee}
            entries.append(
                Entry(
                    f"δ = {rate}, fee {fee:g}",
                    text.removesuffix("!"),
                    "delayed_dividends",
                    lundberg(4, 2, law="exponential", rate=1),
                    inputs | {"dividend_rate": float(rate), "parisian_rate": float(clock)},
                    "value",
                    erratum=wrong[rate] if text.endswith("!") else "",
                    place=(f"Fee {fee:g}", float(rate)),
                )
            )
    title, axes = f"Wang 2022: Table {name}, delays", ("Dividend rate δ (money a year)", VALUE)
    return Exhibit(title, f"{_THESIS}, chapter 4", "threshold", entries, axes=axes)


_FEE_AT_RUIN = "The last row also charges a fee at ruin"
EXHIBITS = {
    "spectral": _RENEWAL,
    "income_5": _income_table(
        "2.2",
        5,
        {
            5: "0.4493 0.5857 0.5273 0.5430",
            25: "0.6352 0.7543 0.7080 0.7256",
            50: "0.6740 0.7907 0.7463 0.7639",
            100: "0.6948 0.8105 0.7686 0.7866",
        },
    ),
    "income_10": _income_table(
        "2.3",
        10,
        {
            5: "0.2805 0.4154 0.3537 0.3675",
            25: "0.5038 0.6505 0.5914 0.6132",
            50: "0.5550 0.7020 0.6444 0.6668",
            100: "0.5828 0.7303 0.6754 0.6986",
        },
    ),
    "delay_22": _delay_table(
        "4.1",
        (0, 1, 1.2, 1.5),
        {
            "1.00": "The row δ = 1 is inaccurate.",
            "1.0595": f"{_FEE_AT_RUIN}, and its δ is rounded.",
        },
        "0.6890 0 4.9026 4.1422 3.9901 3.7620",
        "0.80 1.0234 5.5926 4.2947 4.0351 3.6458",
        "0.85 1.8362 5.8996 4.3550 4.0461 3.5827",
        "0.90 3.1658 6.2039 4.3973 4.0360 3.4940",
        "0.95 5.7322 6.5050 4.4097 3.9906 3.3621",
        "1.00 12.7057 6.8023 4.3777! 3.8928! 3.1654!",
        "1.0595 inf 7.1493! 4.2369! 3.6544! 2.7807!",
    ),
    "delay_32": _delay_table(
        "4.2",
        (0, 0.5, 0.7, 1),
        {"1.2952": "The first row is too low, for no known cause.", "1.6596": f"{_FEE_AT_RUIN}."},
        "1.2952 0 8.6144! 8.2336! 8.0812! 7.8527!",
        "1.40 0.5837 9.1430 8.4549 8.1796 7.7667",
        "1.45 1.0556 9.3927 8.5375 8.1954 7.6823",
        "1.50 1.8172 9.6405 8.5953 8.1771 7.5500",
        "1.55 3.2724 9.8860 8.6143 8.1056 7.3425",
        "1.60 7.1910 10.1276 8.5694 7.9461 7.0112",
        "1.6596 inf 10.4053 8.3471! 7.5237! 6.2888!",
    ),
}
