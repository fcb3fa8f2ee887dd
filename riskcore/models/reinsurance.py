"""Reinsurance as a change to the model: smaller claims for a smaller premium."""

from typing import Annotated

from pydantic import Field

from riskcore.errors import InputError
from riskcore.formatting import number
from riskcore.models.base import LevyModel
from riskcore.models.claims.reinsured import QuotaShare, Reinsured
from riskcore.models.levy import CramerLundberg
from riskcore.validation import NonNegative, Positive, Real, checked

Loading = Annotated[Real, Field(gt=-1)]


def treaty_price(
    claims: Reinsured, intensity: float, reinsurer_loading: float, layer_price: float | None = None
) -> float:
    """What the reinsurer charges in unit time. A quoted `layer_price` stands for the layer."""
    gross = claims.gross.mean
    if layer_price is not None and claims.retention:
        ceded = claims.quota_share and claims.quota_share * gross
        return (1 + reinsurer_loading) * intensity * ceded + layer_price
    return (1 + reinsurer_loading) * intensity * max(gross - claims.mean, 0.0)


def net_model(
    model: CramerLundberg,
    claims: Reinsured,
    reinsurer_loading: float,
    layer_price: float | None = None,
    unlisted_claims: float = 0.0,
) -> CramerLundberg:
    """`model` with the retained `claims`, and its premium less the reinsurer's.

    `unlisted_claims` are those that have been taken out of the model's premium. The quota share
    takes its part of them too, at its loading.
    """
    model.require_finite_mean("reinsurance has no price")
    ceded, whole = claims.quota_share * unlisted_claims, model.premium + unlisted_claims
    price = treaty_price(claims, model.intensity, reinsurer_loading, layer_price)
    if (price := price + (1 + reinsurer_loading) * ceded) >= whole:
        raise InputError(
            "reinsurance",
            f"costs {number(price)} a year, more than the whole premium of {number(whole)}; "
            "cede less, raise the retention or lower the reinsurer's loading",
        )
    return CramerLundberg(
        premium=model.premium - price + ceded,
        intensity=model.intensity,
        claims=claims,
        sigma=(1 - claims.quota_share) * model.sigma,
    )


@checked
def reinsure(
    model: LevyModel,
    *,
    reinsurer_loading: Loading | None = None,
    quota_share: QuotaShare = 0.0,
    retention: Positive | None = None,
    limit: Positive | None = None,
    layer_price: NonNegative | None = None,
    unlisted_claims: NonNegative = 0.0,
) -> CramerLundberg:
    """The model net of reinsurance, for use with any solver.

    Parameters
    ----------
    model : CramerLundberg
        The book before reinsurance.
    reinsurer_loading : float
        The reinsurer's margin over the claims that it expects to pay. Only a layer with a quoted
        price can do without it.
    quota_share : float
        The share of every claim, and of the noise, that is ceded.
    retention : float, optional
        The size of a claim, after the quota share, above which the reinsurer pays.
    limit : float, optional
        The most that the reinsurer then pays of one claim.
    layer_price : float, optional
        The quoted price of that layer in unit time, in place of the loading.
    unlisted_claims : float
        For the model of `Accounts`, their `unlisted_claims`, of which a quota share cedes its part.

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
    if reinsurer_loading is None and (quota_share or layer_price is None):
        raise InputError("reinsurer_loading", "is required")
    if layer_price is not None and retention is None:
        raise InputError("layer_price", "needs a retention, at which the layer starts")
    claims = Reinsured(gross=book.claims, quota_share=quota_share, retention=retention, limit=limit)
    prices = reinsurer_loading or 0.0, layer_price, unlisted_claims
    return net_model(CramerLundberg(**book._asdict()), claims, *prices)
