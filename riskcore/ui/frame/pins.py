"""A pinned answer, which stays beside the present one and travels in a link."""

from dataclasses import dataclass, field
from urllib.parse import parse_qsl

from riskcore.errors import InputError
from riskcore.plots.figure import Figure
from riskcore.ui.frame import links
from riskcore.ui.frame.rehearsal import rehearse
from riskcore.ui.frame.scene import Scene
from riskcore.ui.state import Visit, is_silent, literal, visit


@dataclass
class Pin:
    """A page as it was at the time of pinning: its link and, once it has been run, its scene."""

    link: dict[str, str]
    scene: Scene | None = None
    # The figures of each view, and how far along the horizontal axis they were asked to reach.
    drawn: dict[str, tuple[float, list[Figure]]] = field(default_factory=dict)


def toggle(scene: Scene) -> None:
    """Pin what the page shows, or take the pin away."""
    pins = visit().pins
    if not pins.pop(scene.question, None):
        pins[scene.question] = Pin(links.link_of(scene), scene)


def pin_from_link(question: str, link: dict[str, str], differences: str) -> None:
    """Take up a pin that a link gives by its differences from the link's own inputs."""
    pinned = link | dict(parse_qsl(differences, keep_blank_values=True))
    visit().pins[question] = Pin({name: text for name, text in pinned.items() if text})


def pin_in_link(pin: Pin, link: dict[str, str]) -> str:
    """The same differences, to put into a link. An input that the pin lacks is left blank."""
    changed = {name: pin.link.get(name, "") for name in {**link, **pin.link} if name != "view"}
    return links.spelt({k: v for k, v in changed.items() if v != link.get(k) or k == "format"})


def current_pin(question: str) -> Pin | None:
    """The page's pin, ready to be shown."""
    state = visit()
    pin = state.pins.get(question)
    if pin and pin.scene is None and not is_silent():
        then = Visit(link=dict(pin.link), page=state.page, upload=state.upload)
        if state.upload:
            then.entered = links.file_choices(state.entered)
        try:
            pin.scene = rehearse(then)
        except InputError as error:
            if state.awaited_threshold is None:  # else it waits for the link's claims file
                del state.pins[question]
                state.notices.append(f"The pinned curve cannot be drawn: {literal(error)}")
    return pin if pin and pin.scene else None
