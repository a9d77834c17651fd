"""Judges a received file and makes the answers that are due (APERAK AHB 1.1, chapter 2)."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from itertools import chain
from typing import TypeAlias

from ediwire._answers.aperak import ANSWER_TYPES, UncitableError, as_cited
from ediwire._answers.aperak_errors import rejections, with_details
from ediwire._answers.aperak_file import AperakFile
from ediwire._answers.arrivals import Arrival, arrivals
from ediwire._answers.contrl import Refuse
from ediwire._answers.rules_of_day import Duties, RulesOfDay
from ediwire._answers.sent_file import text_of
from ediwire._codec.find_transactions import list_number
from ediwire._deadlines.due import acknowledgement_due
from ediwire._files.byte_source import Data, File
from ediwire._files.message_store import Findings, MessageStore, Opened, StoredMessage
from ediwire._files.scan import Scanner
from ediwire.ahb._plain.conditions.evaluate import CLOCK_SKEW
from ediwire.ahb.check import check_message
from ediwire.ahb.facts import Facts
from ediwire.ahb.finding import AhbFinding
from ediwire.catalog import Catalog
from ediwire.envelope import Envelope
from ediwire.findings import EdifactError, Finding, ParseError, SerializeError
from ediwire.format_versions import day_of, moment_or_now
from ediwire.limits import Limits
from ediwire.market.response import Response, Verdict
from ediwire.message import Message
from ediwire.transaction import Transaction

Check: TypeAlias = Callable[[Message, Transaction], Iterable[Finding] | None]

_NO_RULES = ("no-ahb", "no-use-case")


def respond(
    catalog: Catalog,
    file: "File | Data",
    refuse: Refuse | None,
    facts: Facts | None,
    check: Check | None,
    now: datetime | None,
    limits: Limits,
    received: datetime | None = None,
) -> Response:
    """See `FrontDoor.respond`."""
    if not isinstance(facts, Facts | None):
        raise TypeError(f"facts: expected Facts, found {type(facts).__name__}")
    now = moment_or_now(now, "now")
    facts = facts or Facts()
    received = now if received is None else moment_or_now(received, "received")
    facts = replace(facts, now=facts.now or now + CLOCK_SKEW)
    responder = _Responder(catalog, facts, check, now, received, limits)
    text = text_of(file, limits)
    try:
        scanner = Scanner(text, catalog, None, limits)
        for arrival in arrivals(
            scanner, lambda: Arrival(responder.rules, responder.store, limits, refuse)
        ):
            responder.answer(arrival)
    finally:
        text.close()
    return responder.response


class _Responder:
    """The second pass: turns each interchange into verdicts and answers."""

    def __init__(
        self,
        catalog: Catalog,
        facts: Facts,
        check: Check | None,
        now: datetime,
        received: datetime,
        limits: Limits,
    ) -> None:
        self.response = Response()
        self.rules = RulesOfDay(catalog, day_of(now))
        self.store = MessageStore(limits)
        self._facts = facts
        self._most_errors = limits.findings
        self._check = check
        self._now = now
        self._received = received
        self._package = catalog.package
        self._rejected_use_cases: set[str | None] = set()
        """The rejected use cases of this interchange. In gas they decide the deadline."""

    def answer(self, arrival: Arrival) -> None:
        envelope = arrival.syntax.envelope
        is_contrl = arrival.types == {"CONTRL"}
        if envelope is None or arrival.syntax.failed:
            findings = arrival.syntax.findings
            try:
                if not is_contrl:
                    self._contrl(arrival)
            except ParseError as error:
                findings = [*findings, error.findings[0]]
            self.response.rejected.append(Verdict(envelope, findings))
            return
        duties = self.rules.duties(envelope, self._facts)
        if is_contrl:
            duties = Duties(None, acknowledges_file=False, acknowledges_transactions=False)
        # One message that cannot be read leaves the syntax of the whole file open.
        unread = next((each for each in arrival.messages if isinstance(each, Finding)), None)
        if unread or duties is None:
            self._set_aside(arrival, unread or _unknown_sector(envelope))
            return
        if duties.acknowledges_file:
            self._contrl(arrival)
        aperaks = AperakFile(self.rules, duties, self._now, envelope.test)
        self._rejected_use_cases = set()
        entries = (each for each in arrival.messages if isinstance(each, StoredMessage))
        judged = (self._judge(entry, arrival, aperaks) for entry in entries)
        for start, pieces in aperaks.files(chain(chain.from_iterable(judged), aperaks.rest())):
            self.response._add_answer(start, pieces)
            self._note_deadline("APERAK", arrival, self._rejected_use_cases)

    def _contrl(self, arrival: Arrival) -> None:
        cls = self.rules.answer_class("CONTRL")
        if contrl := arrival.syntax.answer(cls, None, self._now):
            self.response._add_answer(contrl, [contrl.to_bytes().decode("latin-1")])
            self._note_deadline("CONTRL", arrival, set())

    def _note_deadline(self, kind: str, arrival: Arrival, use_cases: set[str | None]) -> None:
        envelope = arrival.syntax.envelope
        duties = envelope and self.rules.duties(envelope, self._facts)
        types, sector = arrival.types or {None}, duties.sector if duties else None
        self.response._due_by(
            acknowledgement_due(
                self._package, kind, self._received, types, use_cases or {None}, sector
            )
        )

    def _set_aside(self, arrival: Arrival, reason: Finding) -> None:
        envelope = arrival.syntax.envelope
        for entry in arrival.messages:
            if isinstance(entry, Finding):
                self.response.unchecked.append(Verdict(envelope, [entry]))
                continue
            self.response.unchecked += (
                Verdict(envelope, (reason,), (self.store, entry, index))
                for index in range(len(self.store.open(entry).transactions))
            )

    def _judge(self, entry: StoredMessage, arrival: Arrival, aperaks: AperakFile) -> Iterator[str]:
        """Gives each transaction of a message its verdict, and yields the APERAK messages."""
        opened = self.store.open(entry)
        message, response = opened.message, self.response
        is_answer = message.message_type in ANSWER_TYPES
        checked: list[AhbFinding] = []
        if not is_answer:
            # Each transaction is owed its answer, however many errors the others have.
            most = self._most_errors * len(opened.transactions)
            checked = check_message(message, facts=self._facts, on=self.rules.day, most=most)
        findings = _sorted_out(opened, checked)
        header_errors, doubt = rejections(findings.general), _doubt(findings.general)
        findings.general += (*arrival.warnings.findings, *message.findings)
        self.store.keep(entry, findings)

        def verdict(index: int, reasons: Sequence[Finding] = ()) -> Verdict:
            return Verdict(entry.envelope, reasons, (self.store, entry, index))

        every = range(len(opened.transactions))
        if is_answer:
            for index in every:
                response._accept(verdict(index))
            return
        if header_errors:
            try:
                yield from aperaks.reject(message, header_errors)
            except EdifactError as error:
                response.unchecked += (verdict(index, _unanswerable(error)) for index in every)
            else:
                response.rejected += map(verdict, every)
                self._rejected_use_cases.update(each.use_case for each in opened.transactions)
            return
        yield from self._judge_transactions(opened, findings, doubt, verdict, aperaks)

    def _judge_transactions(
        self,
        opened: Opened,
        findings: Findings,
        doubt: Finding | None,
        verdict: Callable[[int, Sequence[Finding]], Verdict],
        aperaks: AperakFile,
    ) -> Iterator[str]:
        """Accept or reject each transaction of a message whose header has no error.

        `doubt` is the reason, if any, why the header could not be checked.
        """
        message, response = opened.message, self.response
        for index, transaction in enumerate(opened.transactions):
            found = findings.by_transaction.get(index, ())
            errors = as_cited(message, rejections(found))
            own: Sequence[Finding] = ()
            if not errors:
                if reason := _doubt(found) or doubt:
                    response.unchecked.append(verdict(index, (reason,)))
                    continue
                own = self._own_findings(message, transaction)
                errors = rejections(own)
                if not errors and _doubt(own):
                    response.unchecked.append(verdict(index, own))
                    continue
            try:
                if errors:
                    yield from aperaks.reject(message, errors)
                    response.rejected.append(verdict(index, own))
                    self._rejected_use_cases.add(transaction.use_case)
                else:
                    yield from aperaks.accept(message, _cited(message, transaction))
                    response._accept(verdict(index, own))
            except EdifactError as error:
                partners = isinstance(error, UncitableError)
                if errors and own and isinstance(error, SerializeError) and not partners:
                    raise  # The application's rejection lacks what its code needs.
                response.unchecked.append(verdict(index, (*_unanswerable(error), *own)))

    def _own_findings(self, message: Message, transaction: Transaction) -> Sequence[Finding]:
        """Run the application's check, and return its findings with the errors first.

        Each is marked as belonging to this transaction.
        """
        if self._check is None:
            return ()
        try:
            found = _listed(self._check(message, transaction))
        except Exception as error:
            error.add_note(
                f"in `check`, for transaction {transaction.number} of message {message.reference};"
                " no answer was made"
            )
            raise
        number = _cited(message, transaction)
        return tuple(
            replace(with_details(each), reference=message.reference, transaction=number)
            for each in sorted(found, key=lambda finding: finding.severity != "error")
        )


def _listed(returned: object) -> list[Finding]:
    """Turn the result of `check` into a list. `False` is refused, as it may mean a rejection."""
    if returned is None:
        return []
    found = []
    for each in returned if isinstance(returned, Iterable) else [returned]:
        if not isinstance(each, Finding):
            raise TypeError(f"check: expected AhbFindings, found {type(each).__name__}")
        found.append(each)
    return found


def _sorted_out(opened: Opened, checked: Iterable[AhbFinding]) -> Findings:
    """Assign each finding to its transaction, by path, because numbers can repeat.

    A finding that names no transaction belongs to the whole message, wherever it points. If there
    are five transactions and only one is allowed, none is more to blame than the others.
    """
    indexes = {each.path: index for index, each in enumerate(opened.transactions) if each.path}
    findings = Findings()
    for finding in checked:
        index = indexes.get((finding.path or "").partition(".")[0])
        if not indexes and finding.transaction:
            index = 0  # The head or an entry of a list.
        elif index is not None and not finding.transaction and opened.transactions[index].number:
            index = None
        if index is None:
            findings.general.append(finding)
        else:
            findings.by_transaction.setdefault(index, []).append(finding)
    return findings


def _doubt(findings: Iterable[Finding]) -> Finding | None:
    """Return the finding, if any, that forbids accepting although no APERAK can report it.

    That is a lack of rules, or any other error. `too-many-findings` is such an error: the check has
    stopped, so what looks clean may not be.
    """
    return next((f for f in findings if f.severity == "error" or f.code in _NO_RULES), None)


def _cited(message: Message, transaction: Transaction) -> str | None:
    """Return the number for RFF+TN. A whole message has none, unless it is a list."""
    return transaction.number if transaction.path else list_number(message)


def _unknown_sector(envelope: Envelope) -> Finding:
    text = (
        f"the answers depend on the sector of the recipient {envelope.recipient}, which a GLN does"
        ' not tell; give "Strom" or "Gas" for it in the facts, under `sectors`'
    )
    return Finding(severity="undecided", code="unknown-sector", text=text, tag="UNB", element=3)


def _unanswerable(error: EdifactError) -> tuple[Finding]:
    text = f"no APERAK can be written for this: {error}"
    return (Finding(severity="undecided", code="unanswerable", text=text),)
