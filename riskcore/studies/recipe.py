"""How a model follows from its sliders, so that a study can move any of them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache

from riskcore.models.accounts import Accounts
from riskcore.models.base import LevyModel
from riskcore.models.claims import ClaimLaw, Reinsured
from riskcore.models.levy import CramerLundberg
from riskcore.models.reinsurance import net_model, treaty_price
from riskcore.sliders import Slider
from riskcore.studies.book import Book
from riskcore.studies.pricing import Values, accounts_of
from riskcore.studies.stand_ins import as_cramer_lundberg

TREATY_TERMS = "quota_share", "retention", "reinsurer_loading"


def has_treaty(values: Values) -> bool:
    """Whether the values cede anything. A retention of 0 stands for none."""
    return bool(values.get("quota_share") or values.get("retention"))


# Equal laws are one object, so that a law's table is built once while other sliders move.
@lru_cache(maxsize=32)
def _retained(gross: ClaimLaw, quota_share: float, retention: float, limit: float) -> Reinsured:
    layer = {"retention": retention, "limit": limit or None} if retention else {}
    return Reinsured(gross=gross, quota_share=quota_share, **layer)


def net_of_treaty(gross: Book, values: Values) -> Book:
    """The book under the treaty in `values`, if they hold one."""
    if not (has_treaty(values) and (model := as_cramer_lundberg(gross.model))):
        return gross
    terms = (values.get(name, 0.0) for name in ("quota_share", "retention", "layer_limit"))
    law, quote = _retained(model.claims, *terms), values.get("layer_price") or None
    net = net_model(model, law, values["reinsurer_loading"], quote, gross.unlisted_claims)
    return Book(net, (1 - law.quota_share) * gross.unlisted_claims)


def before_treaty(
    net: CramerLundberg, reinsurer_loading: float, layer_price: float = 0.0
) -> tuple[CramerLundberg, dict[str, float]]:
    """A reinsured model as it was before a treaty at this price, and the treaty's values."""
    law = Reinsured(**net.claims.fields())
    gross = CramerLundberg(
        premium=net.premium
        + treaty_price(law, net.intensity, reinsurer_loading, layer_price or None),
        intensity=net.intensity,
        claims=law.gross,
        sigma=net.sigma / (1 - law.quota_share),
    )
    layer = {"retention": law.retention, "layer_limit": law.limit, "layer_price": layer_price}
    return gross, {"quota_share": law.quota_share} | {k: v or 0 for k, v in layer.items()}


@dataclass(frozen=True)
class Recipe:
    """`gross` builds the model before reinsurance from the `values` of the `sliders`.

    `law` is that of the claims before reinsurance, if the model has claims. `make_law` builds it
    from the sliders that are named in `law_names`.
    """

    description: str
    sliders: Sequence[Slider]
    values: Values
    gross: Callable[[Values], LevyModel]
    law: ClaimLaw | None = None
    make_law: Callable[[Values], ClaimLaw] | None = None
    law_names: Sequence[str] = ()

    @property
    def accounts(self) -> Accounts | None:
        """The company's accounts, if the model comes from some."""
        return accounts_of(self.values, self.law) if "earned_premium" in self.values else None

    def gross_book(self, values: Values, *, reprice: bool = False) -> Book:
        """The book before reinsurance, for other values of the sliders.

        When the sliders of the claims move, the premium stays the same in money. With `reprice`,
        it keeps its margin over them.
        """
        own = {name: self.values[name] for name in (*self.law_names, "intensity") if self.law}
        settled = {**values, **own}
        small = accounts_of(settled, self.law).unlisted_claims if "earned_premium" in values else 0
        book = Book(self.gross(settled), small)
        if settled == values:
            return book
        law = self.make_law(values) if self.make_law else self.law
        moved = book.changed(law, frequency=values["intensity"] / settled["intensity"])
        return moved.priced_like(book) if reprice else moved

    def book(self, values: Values | None = None, *, reprice: bool = False) -> Book:
        """The same net of any reinsurance; by default, as the sliders stand."""
        values = self.values if values is None else values
        return net_of_treaty(self.gross_book(values, reprice=reprice), values)

    def make(self, values: Values, *, reprice: bool = False) -> LevyModel:
        """The model of `book`."""
        return self.book(values, reprice=reprice).model
