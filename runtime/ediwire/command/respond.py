"""`respond` judges each file, writes the answers that are due, and says what it did."""

import json
import os
from collections.abc import Iterator
from dataclasses import asdict

from ediwire.api import FrontDoor
from ediwire.command.session import Input, Session, WrongCall
from ediwire.command.terminal import explain, printable
from ediwire.findings import Finding
from ediwire.market.response import Response, Verdict
from ediwire.syntax import DEFAULT_SYNTAX


def respond(session: Session) -> None:
    options = session.options
    if options.out is not None and os.path.isfile(options.out):
        raise WrongCall(f"--out: expected a folder, found the file {options.out}")
    if options.out == "-":
        raise WrongCall("--out: expected a folder, since a file can be due several answers")
    facts = session.facts()
    for source in session.inputs():
        response = FrontDoor(session.catalog).respond(
            source.file,
            recipients=options.recipient,
            facts=facts,
            now=options.now,
            limits=session.limits,
        )
        if options.out is None:
            answers = [answer.file_name for answer in response._files]
        else:
            answers = list(map(str, response.write(options.out, line_breaks=options.line_breaks)))
        if options.json:
            print(json.dumps(_as_json(source, response, answers)))
        else:
            _print(session, source, response, answers)
        if response.rejected or response.unchecked:
            session.fail()


def _print(session: Session, source: Input, response: Response, answers: list[str]) -> None:
    shown: set[Finding] = set()
    for finding, verdict in _reasons(response):
        if finding in shown:
            continue
        if len(shown) == session.limits.findings:
            print(printable(f"{source.name}: further findings are listed by --json"))
            break
        shown.add(finding)
        syntax = verdict.envelope.syntax if verdict.envelope else DEFAULT_SYNTAX
        print(explain(source.name, finding, syntax))
    counts = (
        f"{len(response.accepted)} accepted, {len(response.rejected)} rejected,"
        f" {len(response.unchecked)} unchecked"
    )
    print(printable(f"{source.name}: {counts}{'' if answers else '; no answer'}"))
    verb = "--out would write" if session.options.out is None else "wrote"
    for answer in answers:
        print(printable(f"{source.name}: {verb} {answer}"))


def _reasons(response: Response) -> Iterator[tuple[Finding, Verdict]]:
    for verdict in response.unchecked:
        yield verdict.findings[0], verdict
    for verdict in response.rejected:
        yield from ((f, verdict) for f in verdict.findings if f.severity == "error")


def _as_json(source: Input, response: Response, answers: list[str]) -> dict[str, object]:
    return {
        "file": source.name,
        "accepted": list(map(_verdict, response.accepted)),
        "rejected": list(map(_verdict, response.rejected)),
        "unchecked": list(map(_verdict, response.unchecked)),
        "answers": answers,
    }


def _verdict(verdict: Verdict) -> dict[str, object]:
    message, transaction = verdict.message, verdict.transaction
    return {
        "interchange": verdict.envelope.reference if verdict.envelope else None,
        "message": message.reference if message else None,
        "transaction": transaction.number if transaction else None,
        "use_case": transaction.use_case if transaction else None,
        "findings": list(map(asdict, verdict.findings)),
    }
