"""What several browser tests do and expect."""

import riskcore as rc
from riskcore.formatting import number

PREMIUM = 110
PAINTED = "document.querySelector('.rc-chart').painted?.data.find(t => t.text)?.x[0]"


def centre(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def grab(dashboard, name):
    """Press a slider at its thumb. Return a function that moves it by a share of its length."""
    slider, mouse = dashboard.slider(name), dashboard.page.mouse
    box, share = slider.bounding_box(), slider.evaluate("range => range.value / range.max")
    x, y = box["x"] + 8 + share * (box["width"] - 16), centre(slider)[1]
    mouse.move(x, y)
    mouse.down()
    return lambda by: mouse.move(x + by * box["width"], y)


def wait_for_figure(dashboard, label, text):
    shown = dashboard.page.locator("body:not(.rc-stale) [data-testid=stMetric]", has_text=label)
    shown.get_by_text(text, exact=True).first.wait_for()


def barrier_for(path, discount):
    file = rc.read_claims(path)
    model = rc.CramerLundberg(premium=PREMIUM, intensity=file.intensity, claims=file.law)
    return number(rc.de_finetti(model, discount=discount).barrier)
