"""Each choice about a file is an argument and an option, and the reading is told everywhere."""

import inspect
import json

import pytest

import riskcore as rc
from riskcore.cli import main
from riskcore.data.choices import Choices

BOOK = b"""claim,year,line,house,goods,currency
A1,2020,home,100,10,EUR
A2,2020,shop,200,0,EUR
A3,2021,home,400,40,USD
A4,2022,home,800,0,EUR
A5,2022,shop,1600,0,EUR
A6,2023,home,3200,5,EUR
"""


def test_each_choice_is_an_argument_and_an_option(capsys):
    with pytest.raises(SystemExit):
        main(["fit", "--help"])
    options = capsys.readouterr().out
    for name in Choices.model_fields:
        assert name in inspect.signature(rc.read_claims).parameters
        assert f"--{name.replace('_', '-').replace('rates', 'rate')} " in options


def test_columns_filter_rates_years_and_inflation_act_together(tmp_path, capsys):
    claims = rc.read_claims(
        BOOK,
        column=["house", "goods"],
        where={"line": "home"},
        exchange_rates={"USD": 0.5},
        years=(2020, 2022),
        inflation=0.1,
    )
    assert claims.amounts == pytest.approx([110 * 1.21, 220 * 1.1, 800])
    assert claims.by_year()["claims"].to_dict() == {2020: 1, 2021: 1, 2022: 1}
    told = claims.sentence()
    assert all(part in told for part in ("'house' + 'goods'", "'home'", "10%", "2020 to 2022"))

    (file := tmp_path / "book.csv").write_bytes(BOOK)
    model = {"kind": "cramer_lundberg", "loading": 0.2, "intensity": 1}
    scenario = {"problem": "ruin", "model": model, "inputs": {"surplus": 100}}
    (asked := tmp_path / "scenario.json").write_text(json.dumps(scenario))
    options = "--column house+goods --where line=home --exchange-rate USD=0.5 --years 2020-2022"
    for command in (["fit", file], ["fit", file, "--json"], ["solve", asked, "--claims", file]):
        assert main([*map(str, command), *options.split(), "--inflation", "0.1"]) == 0
        assert told in "".join(capsys.readouterr())


def test_claims_that_are_booked_as_negative():
    claims = rc.read_claims(b"loss\n-100\n-250\n30\n-900\n", sign="negative")
    assert claims.amounts.tolist() == [100, 250, 900]


@pytest.mark.parametrize(
    ("counts", "caution"),
    [([100, 100, 100, 30], "2023 has few claims"), ([50, 80, 120, 170], "seems to grow")],
)
def test_an_incomplete_year_and_a_growing_book_are_pointed_out(counts, caution):
    rows = [f"{2020 + k},{10 + n * n}" for k, count in enumerate(counts) for n in range(count)]
    (said,) = rc.read_claims("\n".join(["year,loss", *rows]).encode()).cautions
    assert caution in said
