"""A whole piece of work in one file: the inputs, the claims file and the named scenarios.

The file is a zip archive. `work.json` holds ``{"format": 1, "page": ..., "entered": {...}, ...}``,
`scenarios.json` the named scenarios in their own format, and `claims` the claims file byte for
byte, so that its dates and all its columns come back.
"""

import io
import zipfile
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from riskcore.errors import InputError
from riskcore.scenario import Scenario, parse_json, require_shallow, to_json
from riskcore.studies import collection
from riskcore.studies.collection import Named
from riskcore.validation import MAX_BYTES, brief, conform

FORMAT = 1
SUFFIX = "riskcore"
_FIELD = "saved work"
_MAX_ENTRIES = 2000


@dataclass(frozen=True)
class Work:
    """What a visitor has set up.

    Attributes
    ----------
    page
        The address of the page that was open, such as "what_if".
    entered
        Every input and choice by name, those of the sidebar and of reading the claims included.
    suggested
        The defaults that were worked out from the model, for inputs that were left alone.
    scenario
        What that page solved, with its model in full.
    scenarios
        The named scenarios.
    claims_name, claims_content
        The claims file as it was uploaded; the content is empty if there is none.
    """

    page: str = ""
    entered: Mapping[str, Any] = field(default_factory=dict)
    suggested: Mapping[str, float] = field(default_factory=dict)
    scenario: Scenario | None = None
    scenarios: Sequence[Named] = ()
    claims_name: str = ""
    claims_content: bytes = field(default=b"", repr=False)


def write_work(work: Work) -> bytes:
    """The content of the file."""
    head = {
        "format": FORMAT,
        "page": work.page,
        "entered": dict(work.entered),
        "suggested": dict(work.suggested),
        "scenario": work.scenario.to_dict() if work.scenario else None,
        "claims_name": work.claims_name,
    }
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("work.json", to_json(head))
        if work.scenarios:
            archive.writestr("scenarios.json", collection.write(work.scenarios))
        if work.claims_content:
            archive.writestr("claims", work.claims_content)
    return content.getvalue()


def _parts(content: bytes) -> dict[str, bytes]:
    """The known members of the archive, which may not unpack to more than a limit."""
    wrong = "is not a file that Save work has written, or it is damaged"
    parts = {}
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            for name in {"work.json", "scenarios.json", "claims"} & set(archive.namelist()):
                entry = archive.getinfo(name)
                if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    raise InputError(_FIELD, wrong)
                if entry.file_size > MAX_BYTES:
                    raise InputError(_FIELD, f"unpacks to over {MAX_BYTES // 10**6} MB")
                with archive.open(entry) as member:
                    parts[name] = member.read(entry.file_size + 1)
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError):
        raise InputError(_FIELD, wrong) from None
    if "work.json" not in parts:
        raise InputError(_FIELD, wrong)
    return parts


def checked_entries(entries: object, name: str) -> dict[str, Any]:
    """Inputs by name from a file or a browser. Each is checked further when a page reads it."""
    found = conform(entries, dict[str, Any], name)
    if len(found) > _MAX_ENTRIES:
        raise InputError(name, f"has {len(found):,} entries; the limit is {_MAX_ENTRIES:,}")
    require_shallow(found)
    return found


def read_work(content: bytes) -> Work:
    """The work in such a file."""
    parts = _parts(content)
    head = conform(parse_json(parts["work.json"], _FIELD), dict[str, Any], _FIELD)
    if (version := head.get("format")) != FORMAT:
        raise InputError(_FIELD, f"this version reads format {FORMAT}, got {brief(version)}")
    try:
        return Work(
            conform(head.get("page", ""), str, "page"),
            checked_entries(head.get("entered", {}), "entered"),
            conform(head.get("suggested", {}), dict[str, float], "suggested"),
            Scenario.read(head["scenario"]) if head.get("scenario") else None,
            collection.read(parts["scenarios.json"]) if "scenarios.json" in parts else (),
            conform(head.get("claims_name", ""), str, "claims_name"),
            parts.get("claims", b""),
        )
    except InputError as error:
        raise InputError(_FIELD, str(error)) from None
