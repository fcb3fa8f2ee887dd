"""Reading and fitting claims from Python. pandas is loaded only when one of these is called."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from riskcore.data.choices import Choices, entered_threshold
from riskcore.errors import InputError
from riskcore.models.claims import ClaimLaw, Empirical
from riskcore.numerics import Array
from riskcore.validation import MAX_BYTES, NonNegative, Positive, conform

if TYPE_CHECKING:
    from riskcore.data.claims_file import Claims
    from riskcore.data.fitting import Ranking
    from riskcore.data.tails import TailFit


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
    column: str | Sequence[str] | None = None,
    date_column: str | Sequence[str] | None = None,
    threshold: float = 0.0,
    decimal: str | None = None,
    date_order: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    header_row: int | None = None,
    hidden_rows: str | None = None,
    rows: str | None = None,
    id_column: str | None = None,
    valuation_column: str | None = None,
    count_column: str | None = None,
    sign: str | None = None,
    currency: str | None = None,
    exchange_rates: Mapping[str, float] | None = None,
    unknown_code: float | str | None = None,
    years: int | tuple[int, int] | str | None = None,
    where: Mapping[str, str | Sequence[str]] | None = None,
    inflation: float = 0.0,
) -> "Claims":
    """Read a claims file as the dashboard does.

    What is not given is worked out from the file where the evidence is clear. Otherwise an
    `InputError` asks one question, and names the argument that answers it.

    Parameters
    ----------
    file : path or bytes
        A CSV, TSV, xlsx, xls, ods or Parquet file, which may be packed; or its content.
    column : str or list of str, optional
        The name or number of the column with the amounts. Several are added up.
    date_column : str or list of str, optional
        That of the dates or years, or "none". Two give a day or month, and its year.
    threshold : float
        The size below which claims go unreported; smaller ones are left out.
    decimal : {"point", "comma"}, optional
        The decimal mark.
    date_order : {"dmy", "mdy", "ymd"}, optional
        The order of day, month and year.
    encoding : str, optional
        The encoding of a text file.
    sheet : str, optional
        The sheet of a workbook, or the file in a zip archive.
    header_row : int, optional
        The number of the row that names the columns; 0 if there is none.
    hidden_rows : {"include", "exclude"}, optional
        What to do with the rows that a workbook hides. They are included by default.
    rows : {"claims", "policies", "payments", "valuations", "counts", "cells"}, optional
        What a row is. With "cells", each cell under a year is a claim.
    id_column : str, optional
        The column that names the claim of a payment or a valuation.
    valuation_column : str, optional
        The column that says which valuation is the latest.
    count_column : str, optional
        The column with the number of claims of each size.
    sign : {"positive", "negative"}, optional
        The sign with which claims are booked.
    currency : str, optional
        The one currency whose rows are used, or "same" if the amounts are all in one after all.
    exchange_rates : dict, optional
        By currency, what its amounts are multiplied by. One currency may go without.
    unknown_code : float or "none", optional
        The amount, such as 9999999, that stands for an unknown one.
    years : int or (int, int), optional
        The first and the last year to use.
    where : dict, optional
        By column, the value or the values of the rows to use.
    inflation : float
        The yearly rate at which amounts are brought to the prices of the last year.

    Returns
    -------
    Claims
        With the `amounts`, their `law`, the `intensity` if there are dates, the `dropped` rows,
        `notes` on what was assumed, the claims `by_year()` and a `sentence()` on what was read.

    Examples
    --------
    >>> import riskcore as rc
    >>> claims = rc.read_claims(b"year,loss\\n2020,1.5\\n2020,4\\n2021,0.5\\n2021,2\\n")
    >>> claims.law.mean, claims.intensity
    (2.0, 2.0)
    >>> print(claims.sentence())
    4 claims were read from 'loss', one a row, dated 2020 to 2021 by 'year'.
    """
    given = {name: value for name, value in locals().items() if name in Choices.model_fields}
    if not isinstance(file, str | os.PathLike | bytes):
        raise InputError(
            "file", f"must be a path or the bytes of a file, got {type(file).__name__}"
        )
    choices = Choices.given(given)
    content = file if isinstance(file, bytes) else file_content(file, "file")
    return claims_under(content, choices).above(threshold)


def claims_under(content: bytes, choices: Choices, *, needs_dates: bool = True) -> "Claims":
    """The claims in a file. Without `needs_dates`, a doubt about the dates leaves them out."""
    from riskcore.data.files.table import read_table
    from riskcore.data.reader import claims_in

    return claims_in(read_table(content, choices), choices, needs_dates=needs_dates)


def claims_of(content: bytes, entered: Mapping[str, Any]) -> "Claims":
    """The claims in an uploaded file, under the choices among a visitor's `entered` inputs."""
    return claims_under(content, Choices.entered(entered)).above(entered_threshold(entered))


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
    from riskcore.data.fitting import fit_laws

    threshold = conform(threshold, NonNegative, "threshold")
    amounts, read_from = _amounts(claims, reading)
    threshold = max(threshold, read_from)
    if amounts.max() <= threshold:
        raise InputError("threshold", f"must be below the largest claim, {amounts.max():g}")
    return fit_laws(amounts[amounts >= threshold], threshold)


def fit_tail(
    claims: "str | os.PathLike[str] | ArrayLike | Claims",
    *,
    tail_threshold: float | None = None,
    body: ClaimLaw | None = None,
    **reading: Any,
) -> "TailFit":
    """Fit a generalised Pareto tail to the largest claims, by maximum likelihood.

    Parameters
    ----------
    claims : path, array, Series or Claims
        The claim sizes, or a file that holds them.
    tail_threshold : float, optional
        The size at which the tail starts. By default the lowest at which the law fits, and from
        which its index stays level.
    body : ClaimLaw, optional
        The law below the threshold, such as a fit. By default the claims themselves.
    **reading
        For a file, the further arguments of `read_claims`.

    Returns
    -------
    TailFit
        With the `threshold`, the `index` and its `interval`, and the spliced `law`, ready for a
        model. `to_frame()` shows the index at other thresholds.

    Examples
    --------
    >>> import riskcore as rc
    >>> tail = rc.fit_tail(rc.Pareto(shape=2, scale=1).sample(5000, seed=1), tail_threshold=2)
    >>> tail.interval[0] < 0.5 < tail.interval[1], tail.law.law
    (True, 'spliced')
    """
    from riskcore.data.tails import TailFit

    threshold = conform(tail_threshold, Positive | None, "tail_threshold")
    return TailFit.of(_amounts(claims, reading)[0], threshold, body)


def _amounts(claims: Any, reading: Mapping[str, Any]) -> tuple[Array, float]:
    """The sizes in a file, an array or `Claims`, and the threshold that they were read from."""
    from riskcore.data.claims_file import Claims

    if isinstance(claims, str | os.PathLike | bytes):
        claims = read_claims(claims, **reading)
    elif reading:
        raise InputError(next(iter(reading)), "is for reading a file; leave it out")
    if isinstance(claims, Claims):
        return claims.amounts, claims.threshold
    try:
        return Empirical(sizes=claims).observations, 0.0
    except InputError as error:
        raise InputError("claims", error.cause) from None
