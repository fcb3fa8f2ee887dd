"""Inputs that may be infinite, which a scenario spells "inf" and "-inf"."""

import math
from typing import Annotated, Any, Literal

from pydantic import PlainValidator

from riskcore.validation import NonNegative, Real, conform


def _or_infinite(domain: Any, infinity: float) -> PlainValidator:
    def read(value: object) -> float:
        if isinstance(value, str | float) and value in (infinity, str(infinity)):
            return infinity
        return float(conform(value, domain, ""))

    return PlainValidator(read)


Upper = Annotated[float | Literal["inf"], _or_infinite(Real, math.inf)]
Lower = Annotated[float | Literal["-inf"], _or_infinite(Real, -math.inf)]
Rate = Annotated[float | Literal["inf"], _or_infinite(NonNegative, math.inf)]
