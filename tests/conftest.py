import os
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[1]
# The real claims files belong to others and are not part of the project.
DATA = Path(os.environ.get("RISKCORE_DATA", ROOT.parent / "shared" / "data"))


@pytest.fixture(scope="session")
def danish_file():
    path = DATA / "danish_fire.csv"
    if not path.exists():
        pytest.skip("danish_fire.csv is not distributed; set RISKCORE_DATA to its folder")
    return path


@pytest.fixture(scope="session")
def danish_losses(danish_file):
    return np.loadtxt(danish_file, delimiter=",", skiprows=1, usecols=1)
