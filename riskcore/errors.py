"""The error and the warning that riskcore raises."""


class InputError(ValueError):
    """Input that cannot be used. The message reads ``field: cause``."""

    def __init__(self, field: str, cause: str) -> None:
        super().__init__(field, cause)
        self.field = field
        self.cause = cause

    def __str__(self) -> str:
        return f"{self.field}: {self.cause}" if self.field else self.cause

    def within(self, parent: str) -> "InputError":
        """The same error, with the field named from one level further out."""
        return InputError(".".join(part for part in (parent, self.field) if part), self.cause)


class AccuracyWarning(UserWarning):
    """A result whose estimated error is above the accuracy promised for its model."""
