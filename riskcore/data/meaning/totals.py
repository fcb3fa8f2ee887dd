"""Which rows are totals of others? Those that add up, and are not filled in as claims are."""

import numpy as np

from riskcore.data.amounts import Mask
from riskcore.data.files.scan import Scan
from riskcore.numerics import Array

_MOST_SUSPECTS = 100_000
_FOOT = 6  # the last rows, where a label alone marks a total or an average
_LEVELS = 400  # earlier totals from which a total of totals may start


def _among_suspects(amounts: Array, suspects: Mask, mentioned: Mask, known: Mask) -> Mask:
    """The suspects that are the sum of the rows above them, or of those below."""
    found, rows = known.copy(), np.flatnonzero(suspects)
    sizes = amounts[rows].tolist()
    # A suspect that turns out to be a claim counts in later totals, so both sums are followed.
    running = np.cumsum(np.where(suspects, 0, amounts))
    above, whole = running[rows].tolist(), float(running[-1])
    below = np.diff(running[rows], append=whole).tolist()
    gaps = np.diff(rows, prepend=-1, append=len(amounts)) - 1
    starts, claims, single = [0.0], 0.0, []
    for place, (row, size) in enumerate(zip(rows.tolist(), sizes, strict=True)):
        here = above[place] + claims
        slack = (
            abs(size) * (1e-4 if mentioned[row] else 1e-9)
            + 0.011
            + 0.5 * (size % 1 == 0 and size > 1e3)
        )
        recent = starts[-_LEVELS:] if mentioned[row] or not gaps[place] else starts[-1:]
        sums_above = any(abs(here - start - size) <= slack for start in (0.0, *recent))
        sums_below = abs(below[place] - size) <= slack and gaps[place + 1] > 1
        if size and (sums_above or sums_below or abs(whole - size) <= slack):
            found[row] = True
            if gaps[place] == 1 and not sums_below and not (mentioned[row] or known[row]):
                single.append(row)
        if found[row]:
            starts.append(here)
        else:
            claims += size
    # A row that only repeats the one above is a total where other groups have totals too.
    if len(single) == found.sum():
        found[single] = False
    return found


def _by_sums_alone(amounts: Array) -> list[int]:
    """Rows that look like claims, and yet are the exact sum of all since the last such row."""
    cents = np.round(100 * np.clip(amounts[:1000], -1e15, 1e15)).astype(np.int64)
    unit = max(int(np.gcd.reduce(cents)), 1) / 100
    found: list[int] = []
    start, window, largest = 0, 1000, amounts.max()
    while start < len(amounts) - 1:
        part = amounts[start : start + window]
        before = np.cumsum(part[:-1])
        before -= part[1:]
        hits = np.flatnonzero(np.abs(before, out=before) < min(0.006, unit / 2)) + 1
        # By chance, a claim is the sum of a few others if amounts have few digits.
        hits = hits[(hits >= 3) & (part[hits] >= 3000 * unit) & (part[hits - 1] != part[hits])]
        if len(hits):
            found.append(start + int(hits[0]))
            start, window = found[-1] + 1, 1000
        elif start + window >= len(amounts) or part.sum() > 2 * largest:
            break
        else:
            window *= 30
    if not found:
        return found
    last = int(np.flatnonzero(amounts)[-1])
    if last not in found and abs(amounts[found].sum() - amounts[last]) < 0.006:
        found.append(last)
    return found if len(found) > 1 or found[0] == last else []


def total_rows(values: Array, rows: Scan) -> Mask:
    """Which rows are totals or repeat the header. A claim of the kind "total loss" is neither."""
    if rows.blank.all():
        return rows.is_header
    end = len(values) - int(np.argmin(rows.blank[::-1]))
    near = max(end - 1000, 0)
    foot = near + int(np.flatnonzero(~rows.blank[near:end])[-_FOOT:][0])
    # As one of many words in a column, "total" describes a claim.
    known = rows.labelled & rows.unlike
    if not (rows.labelled & ~rows.unlike)[:foot].any():
        known[foot:] |= rows.labelled[foot:]
    known |= rows.is_header
    amounts = values if np.isfinite(values).all() else np.nan_to_num(values, posinf=0, neginf=0)
    unusual = rows.unlike & ~rows.blank
    for suspects in (unusual | rows.mentioned, unusual, unusual & rows.mentioned):
        if 0 < (suspects := suspects | known).sum() <= _MOST_SUSPECTS:
            known = _among_suspects(amounts, suspects, rows.mentioned, known)
            break
    if not (known & ~rows.is_header).any():
        known[_by_sums_alone(amounts)] = True
    return known
