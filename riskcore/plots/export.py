"""The numbers behind a figure."""

import csv
import io
from typing import Any

import numpy as np

from riskcore.plots.figure import Figure


def traces_of(figure: Figure) -> list[dict[str, Any]]:
    """The figure's own traces. Its public accessors copy them, at several times a run's cost."""
    return list(figure._data)


def curves_csv(figure: Figure) -> str:
    """Every curve of a figure, a point a row."""
    text = io.StringIO()
    writer = csv.writer(text)
    layout = figure._layout
    traces = [
        trace for trace in traces_of(figure) if "x" in trace and "y" in trace and "name" in trace
    ]
    surface = any("z" in trace for trace in traces)
    titles = [layout[axis]["title"]["text"] for axis in ("xaxis", "yaxis")]
    writer.writerow(["Curve", *titles, *["Height"] * surface])
    for trace in traces:
        columns = [trace["x"], trace["y"]]
        if "z" in trace:
            columns = [*np.meshgrid(*columns), trace.get("customdata", trace["z"])]
        rows = zip(*(np.ravel(column).tolist() for column in columns), strict=True)
        # NaN, the gaps in a curve, is the one value that differs from itself.
        writer.writerows([trace["name"], *row] for row in rows if all(v == v for v in row))
    return text.getvalue()
