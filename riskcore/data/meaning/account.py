"""The account of a reading: what was taken for what, to be told to the user in one sentence."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

from riskcore.data.choices import Choices


def quoted(text: object) -> str:
    """Mark text that comes from the file, so that `spoken` can show it safely."""
    return "\x02" + re.sub("[\x02\x03]", "", str(text))[:80] + "\x03"


def spoken(sentence: str, quote: Callable[[str], str] = repr) -> str:
    """The sentence with the file's own text put through `quote`."""
    return re.sub("\x02([^\x03]*)\x03", lambda found: quote(found[1]), sentence)


@dataclass
class Account:
    """What the steps of a reading have found.

    Attributes
    ----------
    meaning
        What a row is: a key of `ROW_MEANINGS`.
    roles
        For each column that was used, what for.
    caveats
        Clauses for the sentence: guesses and choices that bear on the answer.
    notes
        Sentences on whatever else was skipped or assumed.
    whole_years
        The first and the last year of the file, whichever have been chosen.
    """

    choices: Choices
    meaning: str = "claims"
    rows: int = 0
    roles: dict[str, str] = field(default_factory=dict)
    caveats: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    currencies: list[str] = field(default_factory=list)
    whole_years: tuple[int, int] | None = None
    unknown_codes: list[float] = field(default_factory=list)

    def columns(self, role: str) -> list[str]:
        """The columns that were used for this."""
        return [name for name, used in self.roles.items() if used == role]

    def source(self) -> str:
        """Where the claims came from, as the end of "20 claims were read"."""
        amount = " + ".join(map(quoted, self.columns("amount")[:8]))
        claim, count = ("".join(map(quoted, self.columns(role))) for role in ("claim", "count"))
        rows, by = f"{self.rows:,}", f" by {claim}" if claim else ""
        return {
            "claims": f"from {amount}, one a row",
            "policies": f"from {amount} in {rows} policies",
            "payments": f"by adding up {rows} payments in {amount}{by}",
            "valuations": f"from {amount}, as the latest valuation of each{by} in {rows} rows",
            "counts": f"from {rows} sizes in {amount}, with their counts in {count}",
            "cells": f"from the cells under {amount.replace(' + ', ', ')}",
        }[self.meaning]
