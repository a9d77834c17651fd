"""`contrl` and `aperak` write the answers that the market expects, and `explain` reads any."""

import json
from dataclasses import asdict

from ediwire._answers.contrl import SyntaxCheck, contrl_for, only_for
from ediwire._answers.read_answer import read_answer
from ediwire._files.byte_source import Text
from ediwire._files.scan import Scanner
from ediwire.api import FrontDoor
from ediwire.command.business_answers import BusinessAnswer, business_answers, requests_in
from ediwire.command.session import UNCHECKED, Input, Session, WrongCall, ahb_findings
from ediwire.command.terminal import printable
from ediwire.findings import EdifactError, ParseError, SerializeError, has_errors
from ediwire.interchange import Interchange
from ediwire.market.feedback import Feedback
from ediwire.message import Message


class _Answers:
    """Delivers answers, of which only one may have the reference that the user gave."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._used = False

    def deliver(self, source: Input, answer: Interchange[Message]) -> None:
        if self._used and self._session.options.reference is not None:
            raise WrongCall("--reference serves one answer, but a second is due")
        self._used = True
        self._session.deliver(source, answer)


def contrl(session: Session) -> None:
    options = session.options
    answers = _Answers(session)
    refuse = only_for(options.recipient)
    for source in session.inputs():
        text = Text.of_file(source.file, session.limits)
        events = Scanner(text, session.catalog, None, session.limits, stand_ins=session.stand_ins)
        check = SyntaxCheck(session.limits, refuse, options.exact)
        try:
            answer = contrl_for(
                session.catalog, text, check, events, options.reference, options.created
            )
        except ParseError as error:
            source.add(error.findings)
        else:
            if answer is None:
                session.say(f"{source.name}: a CONTRL gets no answer")
                continue
            source.add(answer.findings)
            answers.deliver(source, answer)
        session.report(source)


def aperak(session: Session) -> None:
    options = session.options
    facts = session.facts()
    if options.version is not None:
        session.catalog.exactly("APERAK", options.version)
    answers = _Answers(session)
    for source in session.inputs():
        due = []
        broken_rules = []
        for item in source:
            if isinstance(item, Message) and not has_errors(item.findings):
                findings = ahb_findings(item, facts, options.use_case)
                broken_rules += [
                    f for f in findings if f.severity == "error" or f.code in UNCHECKED
                ]
                if has_errors(findings):
                    due.append((item, findings))
        if source.kept.failed:
            session.report(source)
            session.say(f"{source.name}: a file with syntax errors is answered by CONTRL alone")
            continue
        source.add(broken_rules)
        for message, findings in due:
            try:
                answer = FrontDoor(session.catalog).aperak_for(
                    message,
                    findings,
                    reference=options.reference,
                    created=options.created,
                    version=options.version,
                )
            except SerializeError as error:
                source.add(error.findings)
            else:
                if answer is not None:
                    answers.deliver(source, answer)
        session.report(source)
        if broken_rules:
            session.fail()
        else:
            session.say(f"{source.name}: no AHB errors, so no rejection is due")


def explain(session: Session) -> None:
    options = session.options
    sent: dict[str, str] | None = None
    for source in session.inputs():
        others: list[Message] = []
        try:
            items: list[Feedback | BusinessAnswer] = [
                *read_answer(
                    session.catalog,
                    source.file,
                    options.sent,
                    session.limits,
                    session.stand_ins,
                    others.append,
                )
            ]
            if others and options.sent and sent is None:
                sent = _requests(session)
            items += (each for message in others for each in business_answers(message, sent))
        except EdifactError as error:
            source.add(error.findings)
            session.report(source)
            continue
        for item in items:
            if options.json:
                print(json.dumps({"file": source.name, **asdict(item)}))
            else:
                print(printable(f"{source.name}: {item}"))
                if isinstance(item, Feedback) and item.raw and not item.accepted:
                    print(printable(f"    {item.raw}"))
            if item.accepted is False:
                session.fail()


def _requests(session: Session) -> dict[str, str]:
    places = (requests_in(name, session.messages_in(name)) for name in session.options.sent)
    return {number: place for some in places for number, place in some.items()}
