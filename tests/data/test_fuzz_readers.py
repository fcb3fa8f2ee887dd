"""Damaged and oversized files and links: an answer or an `InputError`, and nothing else.

RISKCORE_FUZZ sets the number of trials.
"""

import io
import json
import random
import tracemalloc
import zipfile
from contextlib import suppress
from urllib.parse import parse_qsl

import pytest

import riskcore as rc
from riskcore.data.files.table import read_table
from riskcore.scenario import Scenario, parse_json
from riskcore.studies import collection
from tests.support.claims_files import FORMS, read, workbook
from tests.support.examples import TRIALS
from tests.support.released import LINKS, RELEASED, SCENARIOS

PIECES = [
    *(bytes([mark]) for mark in b"\"',;\t\n\r\0-.eE%([{}]:\\\xff"),
    *(b"1e999", b"NaN", b"9" * 400, b"null", b"\xff\xfe", b'sep="\n', b"31/31/9999", b"\\ud800"),
]
TEXTS = ["", "nan", "inf", "-1", "0", "1e308", "1e-300", "[]", "{}", "![x](y)", "`", "9" * 5000]


def mutated(content, generator):
    for _ in range(generator.choice([1, 1, 2, 8])):
        start = generator.randrange(generator.choice([min(60, len(content)), len(content)]) + 1)
        end = start + generator.choice([0, 1, 3, 30, 30, len(content)])
        piece = generator.choice([b"", content[start:end] * 2, *PIECES])
        content = content[:start] + piece + content[end:]
    return content


def repacked(content, change):
    """A workbook in which `change` has been applied to each part, by its name."""
    packed = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(content)) as old,
        zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new,
    ):
        for name in old.namelist():
            new.writestr(name, change(name, old.read(name)))
    return packed.getvalue()


@pytest.mark.parametrize("form", FORMS)
def test_a_damaged_claims_file_is_read_or_refused(form):
    clean = FORMS[form].encode() if isinstance(FORMS[form], str) else FORMS[form]
    generator = random.Random(form)

    def damage(name, part):
        return mutated(part, generator) if "sheet" in name else part

    for trial in range(TRIALS // 3):
        inside = clean.startswith(b"PK") and trial % 2
        with suppress(rc.InputError):
            claims = read(repacked(clean, damage) if inside else mutated(clean, generator))
            assert 0 < claims.law.mean < float("inf")
            assert claims.intensity is None or 0 < claims.intensity < float("inf")


def test_damaged_scenario_text_is_read_or_refused():
    generator, refused = random.Random(1), 0
    saved = (RELEASED / "named.json").read_bytes()
    for _ in range(20 * TRIALS):
        text = json.dumps(generator.choice(SCENARIOS)["scenario"]).encode()
        try:
            Scenario.read(parse_json(mutated(text, generator)))
            collection.read(mutated(saved, generator))
        except rc.InputError:
            refused += 1
    assert refused > 10 * TRIALS


@pytest.mark.parametrize("saved", LINKS, ids=lambda saved: saved["link"].partition("?")[0])
def test_a_damaged_link_gives_an_answer_or_a_message(visit, saved):
    page, _, query = saved["link"].partition("?")
    generator = random.Random(page)
    for _ in range(TRIALS // 6):
        given = dict(parse_qsl(query))
        name = generator.choice(list(given))
        garbled = mutated(given[name].encode(), generator).decode(errors="replace")
        name = generator.choice([name] * 4 + ["law", "kind", "claims", "reinsurance", "file"])
        app = visit(page, **given | {name: generator.choice([garbled, generator.choice(TEXTS)])})
        assert app.metric or app.error


def sheet_of(rows):
    def change(name, part):
        return part.replace(b"<sheetData></sheetData>", b"<sheetData>%b</sheetData>" % rows)

    return repacked(workbook(), change)


FAR = b'<row r="%d"><c r="XFD%d"><v>1</v></c></row>'
OVERSIZED = {
    "nested lists": (parse_json, lambda: b"[" * 900_000),
    "many lists": (parse_json, lambda: b"[%b[]]" % (b"[]," * 9_000_000)),
    "many values": (parse_json, lambda: b"[%b1]" % (b"1.5," * 12_000_000)),
    "nested laws": (
        lambda text: rc.solve(parse_json(text)),
        lambda: b'{"problem":"ruin","model":%b1%b}' % (b'{"claims":' * 200, b"}" * 200),
    ),
    "many rows": (read_table, lambda: b"12\n" * 6_000_000),
    "many old Mac rows": (read_table, lambda: b"12\r" * 6_000_000),
    "one long row": (read_table, lambda: b"1;" * 20_000_000),
    "many columns": (read_table, lambda: (b"1;" * 100_000 + b"\n") * 50),
    "a zip bomb": (read_table, lambda: sheet_of(b" " * 201_000_000)),
    "far cells": (read_table, lambda: sheet_of(FAR % (1, 1) + FAR % (10**6, 10**6))),
}


@pytest.mark.parametrize("name", OVERSIZED)
def test_oversized_input_is_refused_within_200_mb(name):
    reader, make = OVERSIZED[name]
    content = make()
    tracemalloc.start()
    try:
        with pytest.raises(rc.InputError, match="limit"):
            reader(content)
        assert tracemalloc.get_traced_memory()[1] < 200e6
    finally:
        tracemalloc.stop()
