"""The command line: ``riskcore [dashboard]``, ``solve``, ``fit`` and ``report``."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

from riskcore import __version__
from riskcore.data.api import claims_under, file_content
from riskcore.data.choices import ROW_MEANINGS, Choices
from riskcore.errors import InputError
from riskcore.models.claims import ClaimLaw
from riskcore.models.reinsurance import Loading
from riskcore.scenario import Scenario, parse_json, to_json
from riskcore.validation import MAX_BYTES, NonNegative, Positive, conform

if TYPE_CHECKING:
    from riskcore.data.claims_file import Claims

_REPORT = "riskcore_report.html"


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError("", f"{message} (see {self.prog} --help)")


def _port(text: str) -> int:
    if not (text.isdecimal() and 0 < int(text) < 65536):
        raise argparse.ArgumentTypeError(f"must be a number from 1 to 65535, got {text!r}")
    return int(text)


def _pair(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not (name and equals):
        raise argparse.ArgumentTypeError(f"must be NAME=VALUE, got {text!r}")
    return name.strip(), value.strip()


def _rate(text: str) -> tuple[str, float]:
    name, value = _pair(text)
    return name, float(value)


def _reading_options() -> _Parser:
    """An option for each of the `Choices`, and the reporting threshold."""
    parser = _Parser(add_help=False)
    add = parser.add_argument_group(
        "reading the claims (by default, worked out or asked)"
    ).add_argument
    add("--column", help="name or number of the amounts' column; A+B adds two up")
    add("--rows", choices=ROW_MEANINGS, help="what a row is")
    add("--id-column", help="column that names the claim of a payment or a valuation")
    add("--valuation-column", help="column that says which valuation is the latest")
    add("--count-column", help="column with the number of claims of each size")
    add("--decimal", choices=("point", "comma"), help="decimal mark")
    add("--sign", choices=("positive", "negative"), help="with which claims are booked")
    add("--currency", help="the one currency to use; 'same' if all amounts are in one after all")
    add(
        "--exchange-rate",
        dest="exchange_rates",
        metavar="CODE=RATE",
        type=_rate,
        action="append",
        help="multiply a currency's amounts, as in USD=0.9; once for each",
    )
    add("--unknown-code", help="amount that stands for an unknown one, such as 9999999; or none")
    add("--threshold", type=float, help="size below which claims go unreported")
    add("--date-column", help="column of the dates of loss, or none; Day+Year joins two")
    add("--date-order", choices=("dmy", "mdy", "ymd"), help="order in dates")
    add("--years", metavar="FIRST-LAST", help="years to use, as in 2019-2023")
    add(
        "--where",
        metavar="COLUMN=VALUE",
        type=_pair,
        action="append",
        help="use only such rows; repeat it for other values or columns",
    )
    add("--inflation", type=float, help="yearly rate, as 0.03, up to the last year's prices")
    add("--sheet", help="sheet of a workbook, or file in a zip archive")
    add("--header-row", type=int, help="row of the column names; 0 for none")
    add("--hidden-rows", choices=("include", "exclude"), help="of a workbook (default: include)")
    add("--encoding", help="encoding of a text file")
    return parser


def _parser() -> _Parser:
    server = _Parser(add_help=False, argument_default=argparse.SUPPRESS)
    server.add_argument("--port", type=_port, help="port of the dashboard (default 8501)")
    server.add_argument("--address", help="address to listen on (default 127.0.0.1)")
    parser = _Parser(
        prog="riskcore",
        description="Optimal dividends and ruin probabilities. Alone, it starts the dashboard.",
        epilog="Streamlit's own options, such as --server.baseUrlPath=risk, are passed on to it.",
        parents=[server],
    )
    parser.add_argument("--version", action="version", version=f"riskcore {__version__}")
    parser.set_defaults(run=_dashboard)
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    commands.add_parser("dashboard", parents=[server], help="start the dashboard")

    reading = _reading_options()
    solve = commands.add_parser(
        "solve", parents=[reading], help="solve a scenario, or a list of them, to JSON"
    )
    solve.add_argument("file", metavar="FILE", help="scenario in JSON; - for standard input")
    solve.add_argument("--claims", metavar="FILE", help="claims file for the 'empirical' law")
    solve.set_defaults(run=_solve)

    fit = commands.add_parser("fit", parents=[reading], help="fit claim laws to a claims file")
    fit.add_argument("file", metavar="FILE", help="claims file; - for standard input")
    fit.add_argument(
        "--tail-threshold", type=float, help="where the Pareto tail starts (default: suggested)"
    )
    fit.add_argument("--json", action="store_true", help="print JSON in place of the table")
    table = fit.add_argument_group("the table's barriers, values and ruin probabilities")
    table.add_argument(
        "--intensity", type=float, help="claims a year (default: by the dates, or all)"
    )
    table.add_argument("--loading", type=float, default=0.2, help="default 0.2")
    table.add_argument("--discount", type=float, default=0.05, help="default 0.05")
    table.add_argument("--surplus", type=float, help="default: where the data give 5%% ruin")
    fit.set_defaults(run=_fit)

    report = commands.add_parser("report", help="write the paper for the board from saved work")
    report.add_argument(
        "file", metavar="FILE", help="a file that Save work has written; - for standard input"
    )
    report.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        action="append",
        help=f"ends in .html or .xlsx; may be given twice (default: {_REPORT})",
    )
    report.add_argument("--company", help="the name that heads the paper (default: the saved one)")
    report.set_defaults(run=_report)
    return parser


def _read(path: str, field: str) -> bytes:
    """The content of a file, or of standard input for "-"."""
    return sys.stdin.buffer.read(MAX_BYTES + 1) if path == "-" else file_content(path, field)


def _supply(spec: Any, claims: ClaimLaw) -> bool:
    """Put `claims` wherever `spec` has an empirical law, or none; say whether it had."""
    model = spec.get("model") if isinstance(spec, dict) else None
    if not (isinstance(model, dict) and model.get("kind") == "cramer_lundberg"):
        return False
    model.setdefault("claims", {"law": "empirical"})
    places: list[tuple[Any, Any]] = [(model, "claims")]
    supplied = False
    while places:
        holder, key = places.pop()
        law = holder[key]
        if isinstance(law, dict) and law.get("law") == "empirical":
            holder[key], supplied = claims, True
        elif isinstance(law, dict) and (inner := law.keys() & {"gross", "ground_up", "body"}):
            places += [(law, name) for name in inner]
        elif isinstance(law, dict) and isinstance(law.get("parts"), list):
            places += [(law["parts"], index) for index in range(len(law["parts"]))]
    return supplied


def _reading_choices(arguments: argparse.Namespace) -> dict[str, Any]:
    names = (*Choices.model_fields, "threshold")
    return {name: value for name in names if (value := getattr(arguments, name)) is not None}


def _claims(content: bytes, arguments: argparse.Namespace, *, needs_dates: bool = True) -> "Claims":
    choices, where = _reading_choices(arguments), dict[str, list[str]]()
    threshold = choices.pop("threshold", 0.0)
    for column, value in choices.get("where", ()):
        where.setdefault(column, []).append(value)
    claims = claims_under(
        content, Choices.given(choices | {"where": where}), needs_dates=needs_dates
    )
    return claims.above(threshold)


def _remark_on(claims: "Claims") -> None:
    from riskcore.data.printout import remarks

    for line in remarks(claims):
        print(line, file=sys.stderr)


def _fit(arguments: argparse.Namespace) -> int:
    from riskcore.data import printout
    from riskcore.data.consequences import Terms, telling_surplus
    from riskcore.data.fitting import fit_laws
    from riskcore.data.tails import TailFit

    domains = {
        "intensity": Positive,
        "loading": Loading,
        "discount": Positive,
        "surplus": NonNegative,
        "tail_threshold": Positive,
    }
    for name, domain in domains.items():
        if (value := getattr(arguments, name)) is not None:
            conform(value, domain, f"--{name.replace('_', '-')}")
    claims = _claims(_read(arguments.file, "claims file"), arguments)
    ranking = fit_laws(claims.amounts, claims.threshold)
    try:
        tail = TailFit.of(claims.amounts, arguments.tail_threshold, claims.law)
    except InputError:
        if arguments.tail_threshold:
            raise
        tail = None  # there are too few claims
    if arguments.json:
        _remark_on(claims)
        print(to_json(printout.as_json(claims, ranking, tail)))
        return 0
    intensity = arguments.intensity or claims.intensity or len(claims.amounts)
    if (surplus := arguments.surplus) is None:
        surplus = telling_surplus(claims.law, intensity, arguments.loading)
    text = printout.as_text(
        claims, ranking, tail, Terms(intensity, arguments.loading, arguments.discount, surplus)
    )
    encoding = sys.stdout.encoding or "utf-8"
    print(text.encode(encoding, errors="backslashreplace").decode(encoding))
    return 0


def _solve(arguments: argparse.Namespace) -> int:
    given = parse_json(_read(arguments.file, "scenario"))
    specs = given if isinstance(given, list) else [given]
    if arguments.claims:
        claims = _claims(_read(arguments.claims, "--claims"), arguments, needs_dates=False)
        if not sum(_supply(spec, claims.law) for spec in specs):
            raise InputError("--claims", 'needs a model whose claims are {"law": "empirical"}')
        _remark_on(claims)
    elif stray := next(iter(_reading_choices(arguments)), "").removesuffix("_rates"):
        option = "exchange-rate" if stray == "exchange" else stray.replace("_", "-")
        raise InputError(f"--{option}", "needs --claims")
    answers = []
    for number, spec in enumerate(specs, start=1):
        try:
            answers.append(Scenario.read(spec).outputs())
        except InputError as error:
            if not isinstance(given, list):
                raise
            answers.append({"error": str(error)})
            print(f"scenario {number}: {error}", file=sys.stderr)
        if "warning" in answers[-1]:
            print(f"warning: {answers[-1]['warning']}", file=sys.stderr)
    print(to_json(answers if isinstance(given, list) else answers[0]))
    return 2 if any("error" in answer for answer in answers) else 0


def _report(arguments: argparse.Namespace) -> int:
    from riskcore.reports.command import write_report

    outputs = arguments.output or [_REPORT]
    write_report(_read(arguments.file, "saved work"), outputs, arguments.company)
    print(*outputs, sep="\n")
    return 0


def _dashboard(arguments: argparse.Namespace) -> int:
    from streamlit.web.cli import main as streamlit

    here = Path(__file__).resolve().parent
    app = here / "_app" / "app.py" if (here / "_app").exists() else here.parent / "app.py"
    flags = [
        f"--server.{name}={v}" for name, v in vars(arguments).items() if name in ("port", "address")
    ]
    streamlit(["run", str(app), *flags, *arguments.passed_on], prog_name="streamlit")
    return 0


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status: 2 for bad input."""
    try:
        parser = _parser()
        arguments, extra = parser.parse_known_args(argv)
        for word in extra:
            dotted = word.startswith("--") and "." in word.partition("=")[0]
            if arguments.run is not _dashboard or not dotted:
                parser.error(f"unrecognized argument {word!r}")
        arguments.passed_on = extra
        return int(arguments.run(arguments))
    except InputError as error:
        print(error, file=sys.stderr)
        return 2
