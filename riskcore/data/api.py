"""Reading and fitting claims from Python. pandas is loaded only when one of these is called."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from riskcore.errors import InputError
from riskcore.models.claims import Empirical
from riskcore.validation import MAX_BYTES, NonNegative, conform

if TYPE_CHECKING:
    from riskcore.data.claims_file import Claims
    from riskcore.data.fitting import Ranking


def file_content(path: str | os.PathLike[str], field: str) -> bytes:
    """A file's content, or one byte more than the limit so that the reader refuses it."""
    try:
        with Path(path).open("rb") as file:
            return file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(field, f"cannot read {str(path)!r}: {error.strerror}") from None


def read_claims(
    file: str | os.PathLike[str] | bytes,
    *,
    column: str | None = None,
    date_column: str | None = None,
    threshold: float = 0.0,
    decimal: str | None = None,
    date_order: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> "Claims":
    """Read a claims file as the dashboard does. Whatever is not given is worked out from the file.

    Parameters
    ----------
    file : path or bytes
        A CSV, TSV or xlsx file with one claim a row, or its content.
    column : str, optional
        The name or number of the column with the amounts.
    date_column : str, optional
        That of the dates or years, or "none".
    threshold : float
        The size below which claims go unreported; smaller ones are left out.
    decimal : {"point", "comma"}, optional
        The decimal mark.
    date_order : {"dmy", "mdy", "ymd"}, optional
        The order of day, month and year.
    encoding : str, optional
        The encoding of a text file.
    sheet : str, optional
        The sheet of a workbook.

    Returns
    -------
    Claims
        With the `amounts`, their `law`, the `intensity` if there are dates, the `dropped` rows
        and `notes` on what was assumed.

    Examples
    --------
    >>> import riskcore as rc
    >>> claims = rc.read_claims(b"year,loss\\n2020,1.5\\n2020,4\\n2021,0.5\\n2021,2\\n")
    >>> claims.law.mean, claims.intensity
    (2.0, 2.0)
    """
    from riskcore.data.claims_file import claims_in
    from riskcore.data.table import read_table

    if not isinstance(file, str | os.PathLike | bytes):
        raise InputError(
            "file", f"must be a path or the bytes of a file, got {type(file).__name__}"
        )
    content = file if isinstance(file, bytes) else file_content(file, "file")
    names = (None if name is None else str(name) for name in (column, date_column))
    table = read_table(content, encoding, sheet)
    return claims_in(table, *names, decimal=decimal, date_order=date_order).above(threshold)


def claims_of(content: bytes, entered: Mapping[str, Any]) -> "Claims":
    """The claims in an uploaded file, under the choices among a visitor's `entered` inputs."""
    names = "column", "date_column", "decimal", "date_order", "sheet"
    choices = {name: entered[name] for name in names if entered.get(name, "guess") != "guess"}
    return read_claims(content, threshold=entered.get("reporting_threshold", 0.0), **choices)


def fit(
    claims: "str | os.PathLike[str] | ArrayLike | Claims", *, threshold: float = 0.0, **reading: Any
) -> "Ranking":
    """Fit the six claim laws by maximum likelihood, and rank them by AIC.

    Parameters
    ----------
    claims : path, array, Series or Claims
        The claim sizes, or a file that holds them.
    threshold : float
        The size below which claims go unreported. Smaller ones are left out, and the likelihood
        is that of a claim given that it reaches the threshold.
    **reading
        For a file, the further arguments of `read_claims`.

    Returns
    -------
    Ranking
        Its `fits` are in order of AIC, and `best` is the law of the first, ready for a model.

    Examples
    --------
    >>> import riskcore as rc
    >>> ranking = rc.fit(rc.Lognormal(mu=0, sigma=1).sample(2000, seed=1))
    >>> ranking.best.law, len(ranking.to_frame())
    ('lognormal', 6)
    """
    from riskcore.data.claims_file import Claims
    from riskcore.data.fitting import fit_laws

    threshold = conform(threshold, NonNegative, "threshold")
    if isinstance(claims, str | os.PathLike | bytes):
        claims = read_claims(claims, **reading)
    elif reading:
        raise InputError(next(iter(reading)), "is for reading a file; leave it out")
    if isinstance(claims, Claims):
        threshold = max(threshold, claims.threshold)
        claims = claims.amounts
    try:
        amounts: Any = Empirical(sizes=claims).sizes
    except InputError as error:
        raise InputError("claims", error.cause) from None
    if amounts.max() <= threshold:
        raise InputError("threshold", f"must be below the largest claim, {amounts.max():g}")
    return fit_laws(amounts[amounts >= threshold], threshold)
