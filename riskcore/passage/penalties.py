"""Penalties at ruin, as functions of the deficit Y and the surplus S just before."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar

from pydantic import BeforeValidator, Field

from riskcore.passage.levels import Unbounded
from riskcore.validation import NonNegative, Positive, Value, build


class Penalty(Value):
    """What is paid at ruin. Scenarios know each kind by its `name`."""

    name: ClassVar[str]

    def to_dict(self) -> dict[str, Any]:
        return {"name": self.name, **super().to_dict()}


class One(Penalty):
    """A penalty of 1, whose value is the discounted probability of ruin."""

    name: ClassVar[str] = "one"


class DeficitPower(Penalty):
    """The deficit Y to a power."""

    name: ClassVar[str] = "deficit_power"
    power: Annotated[Positive, Field(le=20)]


class DeficitExponential(Penalty):
    """The penalty exp(-rate Y), which gives the Laplace transform of the deficit."""

    name: ClassVar[str] = "deficit_exponential"
    rate: NonNegative


class ClaimSize(Penalty):
    """The size Y + S of the claim that ruins."""

    name: ClassVar[str] = "claim_size"


class JointCdf(Penalty):
    """A penalty of 1 if Y <= deficit and S <= surplus_before."""

    name: ClassVar[str] = "joint_cdf"
    deficit: Unbounded
    surplus_before: Unbounded


_PENALTIES = {kind.name: kind for kind in Penalty.__subclasses__()}


def read_penalty(spec: object) -> Penalty:
    """The penalty of a scenario's entry; one without parameters may be given by its name alone."""
    return build({"name": spec} if isinstance(spec, str) else spec, "name", _PENALTIES)


def _spelt(spec: object) -> dict[str, Any]:
    return read_penalty(spec).to_dict()


PenaltySpec = Annotated[Mapping[str, Any] | str, BeforeValidator(_spelt), "dict | str"]
