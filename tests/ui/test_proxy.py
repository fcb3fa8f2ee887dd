"""The manual's nginx example, as it is printed. Runs on request, where nginx is installed."""

import os
import re
import shutil
import subprocess
from contextlib import ExitStack, contextmanager

import pytest

from riskcore.data.sample import synthetic_file
from tests.support.browser import ROOT, Dashboard, free_port, serve, wait_until_up
from tests.support.gestures import PAINTED, PREMIUM, barrier_for, grab, wait_for_figure

pytestmark = [
    pytest.mark.xdist_group("browser"),
    pytest.mark.skipif(not os.environ.get("RISKCORE_LONG"), reason="set RISKCORE_LONG=1"),
    pytest.mark.skipif(not shutil.which("nginx"), reason="needs nginx"),
]


@contextmanager
def proxy(replicas, base, folder):
    example = re.search(r"```nginx\n(.*?)```", (ROOT / "docs/serving.md").read_text(), re.S)[1]
    port = free_port()
    for old, new in {
        "listen 80;": f"listen 127.0.0.1:{port};",
        "8501": str(replicas[0].port),
        "8502": str(replicas[1].port),
        "location / ": f"location /{base}/ ".replace("//", "/"),
    }.items():
        assert old in example
        example = example.replace(old, new)
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    paths = "".join(f"{kind}_temp_path {folder}/{kind};" for kind in kinds)
    log = f"log_format replica $upstream_addr; access_log {folder}/served replica;"
    (folder / "nginx.conf").write_text(
        f"daemon off; pid {folder}/pid; events {{}} http {{ {log} {paths}\n{example} }}"
    )
    nginx = subprocess.Popen(["nginx", "-e", folder / "log", "-c", folder / "nginx.conf"])
    try:
        wait_until_up(address := f"http://127.0.0.1:{port}/{base}".rstrip("/"), nginx)
        yield address
    finally:
        nginx.terminate()
        nginx.wait(30)


@pytest.mark.parametrize("base", ["", "risk"])
def test_visitors_of_two_replicas_upload_drag_and_outlive_either_one(chromium, tmp_path, base):
    (claims := tmp_path / "book.csv").write_bytes(synthetic_file(300))
    with ExitStack() as stack:
        replicas = [stack.enter_context(serve(base=base)) for _ in range(2)]
        address = stack.enter_context(proxy(replicas, base, tmp_path))
        visitors = {}
        while len(visitors) < 2:
            context = stack.enter_context(chromium.new_context())
            dashboard = Dashboard(context.new_page(), address).open("barrier")
            served_by = (tmp_path / "served").read_text().split()[-1]
            visitors.setdefault(served_by, dashboard)
        for dashboard in visitors.values():
            dashboard.upload(claims)
            dashboard.wait_until_kept()
            dashboard.type("premium", PREMIUM)
            grab(dashboard, "discount")(-0.1)
            dashboard.page.wait_for_function(PAINTED)
            dashboard.page.mouse.up()
            dashboard.wait_for_rest()
            dashboard.type("discount", 8)
            assert dashboard.reload().figures()["Best barrier"] == barrier_for(claims, 0.08)
        replicas[0].process.terminate()
        replicas[0].process.wait(30)
        for dashboard in visitors.values():
            dashboard.box("discount").fill("5")
            dashboard.box("discount").press("Enter")
            wait_for_figure(dashboard, "Best barrier", barrier_for(claims, 0.05))
    assert "temporary file" not in (tmp_path / "log").read_text()
