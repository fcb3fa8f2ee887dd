"""``riskcore report``: the paper for the board from saved work, without a browser."""

from pathlib import Path

from riskcore.errors import InputError
from riskcore.reports.board import paper_of
from riskcore.reports.report import as_html, as_workbook, with_warning
from riskcore.studies.work import read_work


def write_report(content: bytes, outputs: list[str], company: str | None = None) -> None:
    """Write the paper for this saved work to each file, as HTML or xlsx by the end of its name."""
    paths = [Path(name) for name in outputs]
    for path in paths:
        if path.suffix.lower() not in (".html", ".htm", ".xlsx"):
            raise InputError("--output", f"must end in .html or .xlsx, got {path.name!r}")
    work = read_work(content)
    report = with_warning(lambda: paper_of(work))
    report.company = report.company if company is None else company
    for path in paths:
        is_workbook = path.suffix.lower() == ".xlsx"
        try:
            path.write_bytes(as_workbook(report) if is_workbook else as_html(report).encode())
        except OSError as error:
            raise InputError("--output", f"cannot write {path}: {error.strerror}") from None
