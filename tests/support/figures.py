"""Looking into a Plotly figure."""

import base64

import numpy as np
import plotly.graph_objects as go


def has_points(figure):
    if isinstance(figure, list):
        return sum(map(has_points, figure)) >= max(len(figure) - 1, 1)  # no budget, no value

    def values(array):
        if isinstance(array, dict):
            return np.frombuffer(base64.b64decode(array["bdata"]), array["dtype"])
        return np.asarray(array, dtype=float)

    spec = go.Figure(figure.to_dict()).to_dict()  # validates every property
    return any(np.isfinite(values(trace["y"])).any() for trace in spec["data"] if "y" in trace)
