"""What ``riskcore fit`` prints."""

from typing import Any

from riskcore.data.claims_file import Claims
from riskcore.data.consequences import Terms, consequences, warning
from riskcore.data.fitting import Fit, Ranking
from riskcore.formatting import number, percent
from riskcore.validation import brief

_LISTED = 20


def _entry(fit: Fit, intensity: float | None) -> dict[str, Any]:
    entry = {"claims": fit.claims.to_dict(), "log_likelihood": fit.log_likelihood, "aic": fit.aic}
    if fit.threshold:
        entry["reported_claims"] = fit.reported.to_dict()
        if intensity:
            entry["ground_up_intensity"] = intensity / float(fit.claims.tail(fit.threshold))
    return entry | ({"note": fit.note} if fit.note else {})


def as_json(claims: Claims, ranking: Ranking) -> dict[str, Any]:
    """The summary and the fits. It depends on the claims alone, not on how the file spells them."""
    answer: dict[str, Any] = claims.summary()
    answer["fits"] = [_entry(fit, claims.intensity) for fit in ranking.fits]
    if ranking.failures:
        answer["not_fitted"] = ranking.failures
    if claims.threshold:
        answer["threshold"] = claims.threshold
        answer["note"] = (
            "count and intensity are of claims at or above the threshold, and go with a fit's "
            "reported_claims; its claims are of all sizes, and go with its ground_up_intensity"
        )
    return answer


def remarks(claims: Claims) -> list[str]:
    """What was skipped or assumed in reading, with the first of the rows that are not used."""
    lines = [*claims.notes, *filter(None, [claims.dropped_sentence()])]
    for row, cell, reason in claims.dropped.head(_LISTED).to_numpy():
        lines.append(f"  row {row}: {brief(cell)}, {reason}")
    if len(claims.dropped) > _LISTED:
        lines.append(f"  and {len(claims.dropped) - _LISTED:,} more, which the Data page lists")
    return lines


def as_text(claims: Claims, ranking: Ranking, terms: Terms) -> str:
    """A readable table of the fits, each with its answers beside the data's own."""
    above = f" of at least {number(claims.threshold)}" if claims.threshold else ""
    lines = [
        f"{len(claims.amounts):,} claims{above} in column {brief(claims.column)}: "
        f"mean {number(claims.amounts.mean())}, largest {number(claims.amounts.max())}."
    ]
    if claims.period and claims.intensity:
        lines.append(
            f"{number(claims.intensity)} claims{above} a year, from {claims.period.first} to "
            f"{claims.period.last} in column {brief(claims.date_column)}."
        )
    found = consequences(claims.law, ranking, terms)
    rows = [entry.text_row() for entry in found]
    names = [name for name in rows[0] if name != "Remark"]
    rows.insert(0, {name: name for name in names})
    widths = {name: max(len(row[name]) for row in rows) for name in names}
    lines += [
        *remarks(claims),
        "",
        f"With {number(terms.intensity)} claims a year, loading {percent(terms.loading)}, "
        f"discount {percent(terms.discount)} and surplus {number(terms.surplus)}; "
        "ruin is without dividends:",
        *("  ".join(row[name].ljust(widths[name]) for name in names).rstrip() for row in rows),
        "",
        *filter(None, [warning(found)]),
        *(f"{entry.name}: {entry.remark}" for entry in found if entry.remark),
        *ranking.failures.values(),
    ]
    return "\n".join(lines).rstrip()
