"""Reading claim amounts from a CSV file."""

import io

import numpy as np
import pandas as pd

from riskcore.errors import InputError
from riskcore.models.claims import Empirical
from riskcore.validation import brief, unknown

MAX_BYTES = 200_000_000
_AMOUNT_WORDS = ("loss", "amount", "size", "claim", "paid", "incurred", "cost", "severity")


def read_table(content: bytes) -> pd.DataFrame:
    """The rows of a comma-separated UTF-8 file with a header."""
    if len(content) > MAX_BYTES:
        raise InputError("claims file", f"is larger than the limit of {MAX_BYTES // 10**6} MB")
    try:
        table = pd.read_csv(io.BytesIO(content), low_memory=False)
    except ValueError as error:
        cause = " ".join(str(error).split())
        raise InputError("claims file", f"cannot be read as UTF-8 CSV: {cause}") from None
    if table.empty:
        raise InputError("claims file", "has no rows below its header")
    if not isinstance(table.index, pd.RangeIndex):
        raise InputError("claims file", "has rows with more fields than its header")
    if pd.to_numeric(table.columns.to_series(), errors="coerce").notna().all():
        raise InputError("claims file", "needs a header row that names its columns")
    return table


def guess_amount_column(table: pd.DataFrame) -> str:
    """The last numeric column, preferring one named like an amount."""
    numeric = list(table.select_dtypes("number").columns) or list(table.columns)
    named = [name for name in numeric if any(word in name.lower() for word in _AMOUNT_WORDS)]
    return (named or numeric)[-1]


def claims_in(table: pd.DataFrame, column: str) -> Empirical:
    """The amounts in `column` as a claim law. Every row must hold a positive number."""
    if column not in table.columns:
        raise InputError("column", unknown("column", column, table.columns))
    amounts = pd.to_numeric(table[column], errors="coerce").to_numpy(dtype=float)
    bad = np.flatnonzero(~(np.isfinite(amounts) & (amounts > 0)))
    if len(bad):
        raise InputError(
            f"column {brief(column)}",
            f"{len(bad):,} of {len(amounts):,} rows hold no positive amount; the first is "
            f"data row {bad[0] + 1}: {brief(str(table[column].iloc[bad[0]]))}",
        )
    return Empirical(sizes=amounts)
