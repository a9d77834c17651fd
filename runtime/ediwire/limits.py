"""The bounds past which input is refused, so that no file can exhaust memory or time."""

from dataclasses import dataclass, fields


@dataclass(frozen=True, slots=True, kw_only=True)
class Limits:
    """Bounds on the input, which keep a faulty or hostile file from exhausting memory or time.

    Input beyond a bound gives the finding `limit-exceeded`. The defaults lie well above anything
    that the market sends.
    """

    segment_length: int = 64 * 1024
    """The most characters in one segment. No guide allows as many as 6,000."""
    message_size: int = 256 * 1024 * 1024
    """The most characters in one message."""
    unpacked_size: int = 2 * 1024 * 1024 * 1024
    """The most bytes that a gzip file may unpack to."""
    findings: int = 1000
    """The most findings that are kept for one message, and for one file."""
    segments: int = 999_999
    """The most segments in one message, or in a row between messages. UNT can count no more."""
    separators: int = 300_000
    """The most surplus service characters, such as `+` and `:`, in one message.

    They count as surplus beyond 32 for each segment, or beyond two for each other character.
    """
    messages: int = 999_999
    """The most messages in one interchange. UNZ can count no more."""
    fragments: int = 2000
    """The most pieces of a file that are neither a whole message nor the envelope around one."""

    def __post_init__(self) -> None:
        for name in (field.name for field in fields(self)):
            value = getattr(self, name)
            if not isinstance(value, int) or value < 1:
                raise ValueError(f"Limits.{name} must be a positive int, found {value!r}")


def _restore(limits: Limits, state: list[int]) -> None:
    """A pickle lists the values of the fields that its release had, so new fields go last."""
    for index, field in enumerate(fields(limits)):
        value = state[index] if index < len(state) else field.default
        object.__setattr__(limits, field.name, value)


# Early versions of Python 3.11 replace a method of this name that stands in the class.
Limits.__setstate__ = _restore  # type: ignore[attr-defined]

DEFAULT_LIMITS = Limits()
