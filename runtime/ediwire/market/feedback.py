"""What a partner's CONTRL or APERAK says about a file that was sent."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True, slots=True, kw_only=True)
class Feedback:
    """One acknowledgement or error in a partner's CONTRL or APERAK, as `read_answer` returns it.

    An attribute is `None` if neither the answer nor the file that you sent tells its value.
    """

    answer_type: Literal["CONTRL", "APERAK"]
    """A CONTRL accepts or rejects the whole file, an APERAK a transaction or a message."""
    accepted: bool
    """Whether this is an acknowledgement and not an error."""
    file_reference: str
    """The reference in the UNB of the file that is meant."""
    sender: str
    """The MP-ID of that file's sender, who receives the answer."""
    recipient: str
    """The MP-ID of that file's recipient, who answers."""
    message_reference: str | None = None
    """The reference in the UNH of the message that is meant."""
    document_number: str | None = None
    """The number in that message's BGM."""
    transaction: str | None = None
    """The transaction's number."""
    code: str | None = None
    """The error code: CONTRL's DE0085 or APERAK's DE9321."""
    meaning: str | None = None
    """The guide's words for the code."""
    text: str | None = None
    """The partner's own words (FTX+AAO)."""
    content: tuple[str, ...] = ()
    """What the partner objects to, such as an ID and a time (FTX+ABO)."""
    grid_operator: str | None = None
    """For the error code Z16, the MP-ID of the grid operator that has taken over the location."""
    name: str | None = None
    """The MIG's name of the faulty or missing segment."""
    segment: int | None = None
    """The segment's number in its message; UNH is 1."""
    tag: str | None = None
    """The segment's tag, such as `DTM`."""
    element: int | None = None
    """The first element after the tag is 1, as in a `Finding`."""
    component: int | None = None
    """The position of the component in its element, counted from 1."""
    raw: str | None = None
    """The segment as it was sent, without its terminator."""
    path: str | None = None
    """The attribute in the message that was sent, such as `rueckmeldung[3].rechnungsdatum`."""

    def __str__(self) -> str:
        parts = (
            ("file", self.file_reference),
            ("message", self.message_reference),
            ("document", self.document_number),
            ("transaction", self.transaction),
            ("segment", self.segment),
            ("", self.tag),
            ("element", self.element),
            ("component", self.component),
        )
        place = " ".join(f"{word} {value}".lstrip() for word, value in parts if value is not None)
        if where := self.path or self.name:
            place = f"{place} ({where})"
        reasons = (
            " ".join(filter(None, (self.code, self.meaning))),
            ", ".join(self.content),
            self.grid_operator and f"new grid operator {self.grid_operator}",
            self.text,
        )
        verdict = f"{self.answer_type} {'accepts' if self.accepted else 'rejects'} {place}"
        return ": ".join((verdict, *filter(None, reasons)))
