"""What `explain` says about an answer that is no CONTRL or APERAK."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

from ediwire._codec.find_transactions import groups_of
from ediwire._codec.references import answers_in
from ediwire.ahb._plain.answer_codes import says_yes
from ediwire.ahb._plain.handbooks import use_cases_for
from ediwire.code_lists.members import AnswerCode
from ediwire.findings import Finding, ParseError
from ediwire.message import Message


@dataclass(frozen=True, slots=True)
class Reason:
    """One answer code, with what its tree says about it."""

    tree: str
    code: str
    known: bool
    cluster: str
    label: str

    def __str__(self) -> str:
        meaning = ": ".join(filter(None, (self.cluster, self.label)))
        meaning = meaning if self.known else "not known for the message's date"
        return f"{self.tree} {self.code}".lstrip() + (f" ({meaning})" if meaning else "")


@dataclass(frozen=True, slots=True, kw_only=True)
class BusinessAnswer:
    """The answer to one request. A REMADV has one for each invoice."""

    answer_type: str
    accepted: bool | None
    """Whether the request is accepted, or `None` if use case and codes leave that unclear."""
    use_case: str | None
    name: str
    """The name of the answer's use case."""
    transaction: str | None
    references: tuple[str, ...]
    codes: tuple[Reason, ...]
    texts: tuple[str, ...]
    """The partner's own words."""
    request: str | None
    """Where the request stands in the files that were sent."""

    def __str__(self) -> str:
        verb = {True: "accepts", False: "rejects", None: "answers"}[self.accepted]
        words = (
            self.answer_type,
            self.use_case,
            self.name and f"({self.name})",
            verb if self.codes or self.accepted is not None else "refers to",
            ", ".join(self.references) or "without a reference",
            self.request and f"({self.request})",
        )
        reasons = (", ".join(map(str, self.codes)), " ".join(self.texts))
        return ": ".join(filter(None, (" ".join(filter(None, words)), *reasons)))


def requests_in(name: str, messages: Iterable[Message]) -> dict[str, str]:
    """Where each number that an answer can refer to stands in a file, in words."""
    places = {}
    for message in messages:
        where = f"message {message.reference} of {name}"
        if message.document_number:
            places[message.document_number] = where
        for each in groups_of(message):
            if each.number and each.path:
                places[each.number] = f"{each.path} in {where}"
    return places


def business_answers(message: Message, sent: Mapping[str, str] | None) -> list[BusinessAnswer]:
    """List the answers in a message, or raise `ParseError` if it answers nothing.

    `sent` is the result of `requests_in`.
    """
    if answers := list(_answers(message, sent)):
        return answers
    text = f"expected an answer, found a {message.message_type} without reference or answer code"
    raise ParseError([Finding(code="unexpected-message", text=text, reference=message.reference)])


def _answers(message: Message, sent: Mapping[str, str] | None) -> Iterator[BusinessAnswer]:
    use_cases = use_cases_for(message, None)
    for transaction in groups_of(message):
        key = transaction.use_case or ""
        name = use_cases[key][1].name if key in use_cases else ""
        for references, codes, texts in answers_in(transaction):
            if not (references or codes):
                continue
            places = (sent[each] for each in references if sent and each in sent)
            yield BusinessAnswer(
                answer_type=message.message_type,
                accepted=_accepts(name, codes),
                use_case=transaction.use_case,
                name=name,
                transaction=transaction.number,
                references=references,
                codes=tuple(
                    Reason(c.tree, c.value, c.known, " or ".join(c.clusters), c.label)
                    for c in codes
                ),
                texts=texts,
                request=None if sent is None else next(places, "in none of the sent files"),
            )


def _accepts(name: str, codes: tuple[AnswerCode, ...]) -> bool | None:
    """Tell whether an answer accepts. In a flat list, a label's first word serves as cluster."""
    by_codes = {says_yes(code.cluster if code.clusters else code.label) for code in codes}
    by_name = says_yes(name)
    if False in by_codes:
        return None if by_name else False
    if by_codes == {True}:
        return None if by_name is False else True
    return by_name
