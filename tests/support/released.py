"""What the releases offered, as recorded in `tests/released`."""

import json
from pathlib import Path

RELEASED = Path(__file__).parents[1] / "released"
SCENARIOS, LINKS, NAMES, CORRECTIONS = (
    json.loads((RELEASED / f"{name}.json").read_text(encoding="utf-8"))
    for name in ("scenarios", "links", "names", "corrections")
)
