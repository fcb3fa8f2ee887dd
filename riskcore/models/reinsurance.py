"""Reinsurance as a change to the model: smaller claims for a smaller premium."""

from typing import Annotated

from pydantic import Field

from riskcore.errors import InputError
from riskcore.models.base import LevyModel
from riskcore.models.claims.reinsured import QuotaShare, Reinsured
from riskcore.models.levy import CramerLundberg
from riskcore.validation import Positive, Real, checked

Loading = Annotated[Real, Field(gt=-1)]


def treaty_price(claims: Reinsured, intensity: float, reinsurer_loading: float) -> float:
    """What the reinsurer charges in unit time."""
    return (1 + reinsurer_loading) * intensity * max(claims.gross.mean - claims.mean, 0.0)


def net_model(model: CramerLundberg, claims: Reinsured, reinsurer_loading: float) -> CramerLundberg:
    """`model` with the retained `claims`, and its premium less the reinsurer's."""
    model.require_finite_mean("reinsurance has no price")
    price = treaty_price(claims, model.intensity, reinsurer_loading)
    if price >= model.premium:
        raise InputError(
            "reinsurance",
            f"costs {price:.4g} a year, more than the whole premium of {model.premium:.4g}; "
            "cede less, raise the retention or lower the reinsurer's loading",
        )
    return CramerLundberg(
        premium=model.premium - price,
        intensity=model.intensity,
        claims=claims,
        sigma=(1 - claims.quota_share) * model.sigma,
    )


@checked
def reinsure(
    model: LevyModel,
    *,
    reinsurer_loading: Loading,
    quota_share: QuotaShare = 0.0,
    retention: Positive | None = None,
) -> CramerLundberg:
    """The model net of reinsurance, for use with any solver.

    Parameters
    ----------
    model : CramerLundberg
        The book before reinsurance.
    reinsurer_loading : float
        The reinsurer's margin over the claims that it expects to pay.
    quota_share : float
        The share of every claim, and of the noise, that is ceded.
    retention : float, optional
        The most that the insurer pays of one claim, after the quota share.

    Returns
    -------
    CramerLundberg
        The claims that are kept, and the premium less the price of the treaty.

    Examples
    --------
    >>> import riskcore as rc
    >>> gross = rc.CramerLundberg(premium=4, intensity=1, claims=rc.Exponential(rate=0.4))
    >>> net = rc.reinsure(gross, quota_share=0.2, reinsurer_loading=1)
    >>> net.premium, net.claims.mean
    (3.0, 2.0)
    """
    if (book := model.compound_poisson) is None:
        raise InputError("model", "needs premiums and claims to be reinsured")
    claims = Reinsured(gross=book.claims, quota_share=quota_share, retention=retention)
    return net_model(CramerLundberg(**book._asdict()), claims, reinsurer_loading)
