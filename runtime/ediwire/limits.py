"""The bounds past which input is refused, so that no file can exhaust memory or time."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True, kw_only=True)
class Limits:
    """Bounds on what is read. The defaults lie well above anything the market sends."""

    segment_length: int = 64 * 1024
    """Characters in one segment. The longest that a guide allows has under 6,000."""
    message_size: int = 256 * 1024 * 1024
    """Characters in one message. UNT can count no more than 999,999 segments."""
    unpacked_size: int = 2 * 1024 * 1024 * 1024
    """Bytes that a gzip file may unpack to."""
    findings: int = 1000
    """Findings kept for one message, and for one file."""

    def __post_init__(self) -> None:
        for name in ("segment_length", "message_size", "unpacked_size", "findings"):
            value = getattr(self, name)
            if not isinstance(value, int) or value < 1:
                raise ValueError(f"Limits.{name} must be a positive int, found {value!r}")


DEFAULT_LIMITS = Limits()
