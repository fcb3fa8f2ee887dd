"""Synthetic claims files: one to try the Data page with, and large ones to time the reader."""

import numpy as np
import pandas as pd

SAMPLE_NAME = "Synthetic sample (generated, not real claims)"


def synthetic_file(rows: int = 400, seed: int = 5) -> bytes:
    """A CSV file of eight years of claims: lognormal, but for one in 12 with a Pareto tail."""
    random = np.random.default_rng(seed)
    large = random.random(rows) < 1 / 12
    amounts = np.where(large, 3 + 9 * random.pareto(2.2, rows), random.lognormal(0.2, 0.7, rows))
    days = np.datetime64("2016-01-01") + np.sort(random.integers(0, 2922, rows))
    columns = {"policy": random.integers(10**6, 10**7, rows), "date": days.astype(str)}
    table = pd.DataFrame(columns | {"loss": amounts.round(4)})
    return table.to_csv(index=False).encode()
