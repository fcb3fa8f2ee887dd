"""The file of saved work."""

import io
import json
import zipfile

import pytest

import riskcore as rc
from riskcore.studies.work import read_work, write_work
from tests.support.released import RELEASED

CONTENT = (RELEASED / "work.riskcore").read_bytes()


def archive(**members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as file:
        for name, text in members.items():
            file.writestr(name.replace("_", "."), text)
    return content.getvalue()


def test_released_work_opens_whole_and_is_written_again_unchanged():
    work = read_work(CONTENT)
    assert (work.page, work.claims_name, work.entered["discount"]) == ("barrier", "book.csv", 0.05)
    assert rc.read_claims(work.claims_content).intensity == 2
    assert [named.name for named in work.scenarios] == ["Base"]
    assert work.scenario.outputs()["value"] == pytest.approx(work.scenarios[0].answer.value)
    assert read_work(write_work(work)) == work


def test_released_work_gives_its_numbers_on_the_page(visit):
    app = visit("barrier")
    app.session_state["work"] = True  # opens the menu
    app.run()
    app.session_state["work"] = True
    app.file_uploader(key="work-file").upload("work.riskcore", CONTENT).run()
    assert not app.warning
    saved = read_work(CONTENT).scenario.outputs()
    assert float(app.metric[1].value) == pytest.approx(saved["value_from_here"], rel=1e-3)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"amount\n1\n", "is not a file that Save work has written"),
        (CONTENT[:-40], "or it is damaged"),
        (CONTENT[:60] + bytes(30) + CONTENT[90:], "or it is damaged"),
        (archive(claims="1"), "is not a file that Save work has written"),
        (archive(work_json="[]"), "saved work: must be"),
        (archive(work_json=json.dumps({"format": 2})), "this version reads format 1, got 2"),
        (archive(work_json=json.dumps({"format": 1, "entered": 3})), "entered: must be"),
    ],
    ids=range(7),
)
def test_another_file_is_refused_with_its_cause(content, message):
    with pytest.raises(rc.InputError, match=message):
        read_work(content)


def test_an_archive_that_unpacks_beyond_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr("riskcore.studies.work.MAX_BYTES", 10**6)
    with pytest.raises(rc.InputError, match="unpacks to over 1 MB"):
        read_work(archive(work_json="{}", claims="1\n" * 600_000))
