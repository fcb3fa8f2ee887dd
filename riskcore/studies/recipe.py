"""How a model follows from its sliders, so that a study can move any of them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

from riskcore.models.base import LevyModel
from riskcore.models.claims import ClaimLaw, Reinsured
from riskcore.models.reinsurance import net_model
from riskcore.sliders import Slider
from riskcore.studies.stand_ins import as_cramer_lundberg

TREATY_TERMS = "quota_share", "retention", "reinsurer_loading"


def has_treaty(values: Mapping[str, float]) -> bool:
    """Whether the values cede anything. A retention of 0 stands for none."""
    return bool(values.get("quota_share") or values.get("retention"))


# Equal laws are one object, so that a law's table is built once while other sliders move.
@lru_cache(maxsize=16)
def _retained(gross: ClaimLaw, quota_share: float, retention: float) -> Reinsured:
    return Reinsured(gross=gross, quota_share=quota_share, retention=retention or None)


def net_of_treaty(gross: LevyModel, values: Mapping[str, float]) -> LevyModel:
    """The model under the treaty in `values`, if they hold one."""
    if not (has_treaty(values) and (book := as_cramer_lundberg(gross))):
        return gross
    law = _retained(book.claims, values.get("quota_share", 0.0), values.get("retention", 0.0))
    return net_model(book, law, values["reinsurer_loading"])


@dataclass(frozen=True)
class Recipe:
    """`gross` builds the model before reinsurance from the `values` of the `sliders`.

    `law` is that of the claims before reinsurance, if the model has claims.
    """

    description: str
    sliders: Sequence[Slider]
    values: Mapping[str, float]
    gross: Callable[[Mapping[str, float]], LevyModel]
    law: ClaimLaw | None = None

    def make(self, values: Mapping[str, float]) -> LevyModel:
        """The model, net of any reinsurance, for other values of the sliders."""
        return net_of_treaty(self.gross(values), values)
