"""A progress bar that leaves the browser time to draw the rest of the page."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from streamlit.delta_generator import DeltaGenerator

# Each message makes the browser start again on the elements that it has yet to show. With many
# messages a second, a page that opens on a long job would have no sliders until the job's end.
_PAUSE = 1.0  # seconds


@contextmanager
def progress_bar(place: DeltaGenerator, text: str) -> Iterator[Callable[[float], None]]:
    """Show a bar during the block, which gets a function to report the share that is done."""
    bar, shown_at = place.progress(0.0, text), time.monotonic()

    def report(share: float) -> None:
        nonlocal shown_at
        if time.monotonic() - shown_at >= _PAUSE:
            bar.progress(share, text)
            shown_at = time.monotonic()

    yield report
    bar.empty()
