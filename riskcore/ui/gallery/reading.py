"""The files in `printed/`, which hold the papers' numbers and the scenarios that give them.

A file has one `source` and its `exhibits`, each with `tables`. A table's `printed` is rows of text.
A row starts with the values of the inputs named in `heads`, where "term" is the place in a list,
and goes on with one number for each of the `columns`: "-" if there is none, and followed by
"[key]" if the file's `errata` explain it. `ever` is one more row, for the problem `ruin`.

The `problem`, `output`, `model` and `inputs` of a number are the file's `defaults`, overlaid by its
table's and then its column's. A model is fields, the name of one of the file's `models` or of a
preset, or a list of such to merge.
"""

import tomllib
from collections.abc import Iterator
from importlib.resources import files
from typing import Any

from riskcore import presets
from riskcore.ui.gallery.exhibit import Entry, Exhibit

Spec = dict[str, Any]
_EVER = {"problem": "ruin", "heads": [], "label": "{name}, ever"}


def _fields(model: str | Spec | list[Any], file: Spec) -> Spec:
    if isinstance(model, list):
        return {name: value for part in model for name, value in _fields(part, file).items()}
    if isinstance(model, str):
        return dict(file.get("models", {}).get(model) or getattr(presets, model).model)
    return model


def _overlay(file: Spec, *layers: Spec) -> Spec:
    merged = {name: value for layer in layers for name, value in layer.items()}
    return merged | {
        "model": _fields([layer.get("model", {}) for layer in layers], file),
        "inputs": {k: v for layer in layers for k, v in layer.get("inputs", {}).items()},
    }


def _entries(file: Spec, table: Spec) -> Iterator[Entry]:
    columns, heads = table.get("columns", [{}]), table.get("heads", [])
    columns = file["columns"][columns] if isinstance(columns, str) else columns
    for row in map(str.split, table["printed"].splitlines()):
        texts = dict(zip(heads, row, strict=False))
        inputs = {name: float(text) for name, text in texts.items() if name != "term"}
        charted = heads and table.get("charted", True)
        for column, text in zip(columns, row[len(heads) :], strict=True):
            if text != "-":
                spec = _overlay(file, table, column, {"inputs": inputs})
                printed, _, erratum = text.removesuffix("]").partition("[")
                yield Entry(
                    spec.get("label", "{name}").format_map(spec | texts),
                    printed,
                    spec["problem"],
                    spec["model"],
                    spec["inputs"],
                    spec["output"],
                    index=int(texts["term"]) - 1 if "term" in texts else None,
                    erratum=erratum and file["errata"][erratum],
                    series=str(spec.get("group") or spec.get("name", "")),
                    position=float(row[0]) if charted else None,
                )
    if ever := table.pop("ever", None):
        yield from _entries(file, table | _EVER | {"printed": ever})


def read_exhibits(*names: str) -> dict[str, Exhibit]:
    """The exhibits of these files, by the names that links use."""
    exhibits = {}
    for name in names:
        path = files("riskcore.ui.gallery") / "printed" / f"{name}.toml"
        file = tomllib.loads(path.read_text(encoding="utf-8"))
        for key, spec in file["exhibits"].items():
            tables = [_overlay(file, file.get("defaults", {}), own) for own in spec.pop("tables")]
            entries = [entry for table in tables for entry in _entries(file, table)]
            exhibits[key] = Exhibit(source=file["source"], entries=entries, **spec)
    return exhibits
