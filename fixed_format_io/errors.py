"""The errors and the warning that users' files and settings can cause."""

import warnings


class InputError(ValueError):
    """A file or setting cannot be used. The message says where, what stood there and what to do."""


class FormatError(InputError):
    """A FORMAT is malformed, or a field does not fit it.

    `record` and `columns` (first, last) count from 1, and are None where they do not apply.
    """

    def __init__(
        self, reason: str, record: int | None = None, columns: tuple[int, int] | None = None
    ) -> None:
        place = [f"record {record}"] if record else []
        if columns:
            place.append(name_columns(columns))
        super().__init__(f"{', '.join(place)}: {reason}" if place else reason)
        self.reason = reason
        self.record = record
        self.columns = columns


class InputWarning(UserWarning):
    """The result stands, but its user should know something about it."""


def warn(message: str) -> None:
    """Issue an InputWarning; the command line prints it on standard error."""
    warnings.warn(message, InputWarning, stacklevel=3)


def name_columns(columns: tuple[int, int]) -> str:
    first, last = columns
    return f"column {first}" if first == last else f"columns {first}-{last}"


def counted(count: int, noun: str) -> str:
    """'1 card', '2,000 cards'."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
