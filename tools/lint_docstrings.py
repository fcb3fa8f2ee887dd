"""Check what `help` shows for each public name. Run it as ``python -m tools.lint_docstrings``.

Ruff reads one file at a time, so it cannot tell which names are public, and it does not see the
signature of a class whose fields are checked at run time.
"""

import inspect
import re
import sys
from collections.abc import Iterator
from typing import Any

import riskcore
from riskcore import plots
from riskcore.validation import Value

# Beyond these lengths, an alias has been spelt out. The second is an average.
_LONGEST_SIGNATURE, _LONGEST_PARAMETER = 400, 55


def _described(text: str) -> set[str]:
    """The names in a docstring's Parameters section."""
    section = re.search(r"^Parameters\n-+\n(.*?)(?=^\w+\n-+$|\Z)", text, re.MULTILINE | re.DOTALL)
    heads = re.findall(r"^([\w*, ]+?)(?: : .*)?$", section[1] if section else "", re.MULTILINE)
    return {name.strip("* ") for head in heads if head[0] != " " for name in head.split(",")}


def faults(item: Any, *, needs_example: bool) -> Iterator[str]:
    """What is missing from the help of a function, or of a class that users construct."""
    text = inspect.getdoc(item) or ""
    if not text:
        yield "has no docstring"
    if inspect.isclass(item) and not issubclass(item, Value):
        return
    signature = inspect.signature(item)
    if missing := set(signature.parameters) - _described(text):
        yield f"does not describe {', '.join(sorted(missing))}"
    longest = max(_LONGEST_SIGNATURE, _LONGEST_PARAMETER * len(signature.parameters))
    if len(str(signature)) > longest or "Annotated" in str(signature):
        yield "has a signature that does not read as it was written"
    if needs_example and inspect.isfunction(item):
        yield from (
            f"has no {part}" for part in ("Returns", "Examples") if f"{part}\n---" not in text
        )


def main() -> int:
    """Print each fault, and return 1 if there is any."""
    found = [
        f"{module.__name__}.{name} {fault}"
        for module in (riskcore, plots)
        for name in module.__all__
        for fault in faults(getattr(module, name), needs_example=module is riskcore)
    ]
    print(*found, sep="\n", end="\n" * bool(found))
    return int(bool(found))


if __name__ == "__main__":
    sys.exit(main())
