"""What ``riskcore fit`` prints."""

from typing import Any

from riskcore.data.claims_file import REASONS_BY_CHOICE, Claims
from riskcore.data.consequences import Terms, consequences, tail_advice, tail_consequence, warning
from riskcore.data.fitting import Fit, Ranking
from riskcore.data.tails import TailFit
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


def as_json(claims: Claims, ranking: Ranking, tail: TailFit | None) -> dict[str, Any]:
    """The summary and the fits. Only `reading` and `notes` depend on how the file is spelt."""
    answer: dict[str, Any] = claims.summary()
    answer["reading"] = claims.sentence()
    if notes := [*claims.notes, *claims.cautions]:
        answer["notes"] = notes
    if claims.period:
        answer["claims_by_year"] = {str(y): int(n) for y, n in claims.by_year()["claims"].items()}
    answer["fits"] = [_entry(fit, claims.intensity) for fit in ranking.fits]
    if tail:
        parts = tail.law.fields() | {
            "body": {"law": "empirical"},
            "excess": tail.law.excess.to_dict(),
        }
        answer["tail"] = tail.summary() | {"claims": {"law": "spliced", **parts}}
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
    """What was read, skipped or assumed, with the first of the rows that are not used."""
    lines = [claims.sentence(), *claims.cautions, *claims.notes]
    # Rows that the user left out, and policies without a claim, need no list.
    meant = [*REASONS_BY_CHOICE, *["zero", "empty"] * (claims.account.meaning == "policies")]
    faulty = claims.dropped[~claims.dropped["reason"].isin(meant)]
    for row, cell, reason in faulty.head(_LISTED).to_numpy():
        lines.append(f"  row {row}: {brief(cell)}, {reason}")
    if len(faulty) > _LISTED:
        lines.append(f"  and {len(faulty) - _LISTED:,} more, which the Data page lists")
    return lines


def as_text(claims: Claims, ranking: Ranking, tail: TailFit | None, terms: Terms) -> str:
    """A readable table of the fits, each with its answers beside the data's own."""
    rate = f", and there are {number(claims.intensity)} a year" if claims.intensity else ""
    lines = [
        *remarks(claims),
        f"The mean is {number(claims.amounts.mean())}, "
        f"the largest {number(claims.amounts.max())}{rate}.",
    ]
    if claims.period and len(years := claims.by_year()["claims"]) > 1:
        lines.append("By year: " + ", ".join(f"{year}: {n:,}" for year, n in years.items()) + ".")
    found, tailed = consequences(claims.law, ranking, terms), tail_consequence(tail, terms)
    entries = [found[0], *tailed, *found[1:]]
    advice = tail_advice(tail, found[0], tailed) or (tail.sentence() if tail else "")
    rows = [entry.text_row() for entry in entries]
    names = [name for name in rows[0] if name != "Remark"]
    rows.insert(0, {name: name for name in names})
    widths = {name: max(len(row[name]) for row in rows) for name in names}
    lines += [
        "",
        f"With {number(terms.intensity)} claims a year, loading {percent(terms.loading)}, "
        f"discount {percent(terms.discount)} and surplus {number(terms.surplus)}; "
        "ruin is without dividends:",
        *("  ".join(row[name].ljust(widths[name]) for name in names).rstrip() for row in rows),
        "",
        *filter(None, [advice, warning(found)]),
        *(f"{entry.name}: {entry.remark}" for entry in entries if entry.remark),
        *ranking.failures.values(),
    ]
    return "\n".join(lines).rstrip()
