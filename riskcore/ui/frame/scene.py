"""What one run of a page has shown, apart from how it was drawn."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Protocol

from riskcore.formatting import number
from riskcore.models.base import LevyModel
from riskcore.plots.figure import Figure
from riskcore.sliders import Slider

if TYPE_CHECKING:
    from riskcore.ui.frame.page import Page


@dataclass(frozen=True)
class View:
    """One of a page's charts, or several linked ones. It is drawn only when chosen."""

    label: str
    draw: Callable[[], Figure | Sequence[Figure]]
    behind: "View | None" = None  # drawn pale, unless something is pinned

    def figures(self) -> list[Figure]:
        """Its charts."""
        drawn = self.draw()
        return list(drawn) if isinstance(drawn, Sequence) else [drawn]


@dataclass(frozen=True)
class Headline:
    """A page's answer. `also` has further figures, which only a question shows."""

    figures: Mapping[str, Any] = field(default_factory=dict)
    sentence: str = ""
    caution: str = ""
    scope: str = ""
    also: Mapping[str, Any] = field(default_factory=dict)

    def texts(self) -> dict[str, str]:
        """The figures as they are shown."""
        return {k: v if isinstance(v, str) else number(v) for k, v in self.figures.items()}

    def markdown(self) -> str:
        """The sentence with its caution and scope."""
        remarks = [
            f":orange-background[**{self.caution}**]" * bool(self.caution),
            f":gray[{self.scope}]" * bool(self.scope),
        ]
        return " ".join([self.sentence, *filter(None, remarks)])


@dataclass
class Scene:
    """Filled in as a page runs. `inputs` are those of its link, and `rows` the sliders' texts."""

    question: str = ""
    model: LevyModel | None = None
    inputs: dict[str, Any] = field(default_factory=dict)
    sliders: dict[str, Slider] = field(default_factory=dict)
    rows: dict[str, dict[str, Any]] = field(default_factory=dict)
    preview: dict[str, Any] | None = None
    headline: Headline = field(default_factory=Headline)
    views: Mapping[str, View] = field(default_factory=dict)
    view: str = ""
    # The charts' labels, which are known from the last run if this one ends before its charts.
    view_labels: Mapping[str, str] = field(default_factory=dict)

    @property
    def view_id(self) -> str:
        """Tells this view from those of all other pages."""
        return f"{self.question} {self.view}"


class Host(Protocol):
    """A lesson, which runs a page and changes what it shows."""

    @property
    def name(self) -> str:
        """Tells one step from another."""

    @property
    def hides_results(self) -> bool:
        """Whether nothing that the page has computed may be seen yet."""

    def heading(self) -> None:
        """Draw what stands in place of the page's title."""

    def headline(self, answer: Headline) -> Headline:
        """What to show in place of the page's answer."""

    def controls(self, page: "Page") -> None:
        """Draw what stands under that answer."""

    def views(self, views: Mapping[str, View]) -> Mapping[str, View]:
        """What to offer in place of the page's charts."""

    def link(self, query: dict[str, str]) -> dict[str, str]:
        """The address in place of the page's own."""
