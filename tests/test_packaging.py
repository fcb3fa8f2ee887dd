"""The wheel holds the whole dashboard and starts it from anywhere."""

import subprocess
import sys
import zipfile

import pytest

from tests.support.browser import ROOT, Dashboard, serve


@pytest.mark.xdist_group("browser")
def test_the_wheel_starts_the_dashboard_outside_the_checkout(tab, tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path)
    with serve([sys.executable, "-m", "riskcore"], cwd=tmp_path) as address:
        assert Dashboard(tab, address).open("barrier").figures()["Best barrier"] == "6.916"
