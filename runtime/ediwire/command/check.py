"""`check`: the findings and a verdict for each file."""

import json
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, replace
from datetime import date
from textwrap import indent
from typing import TYPE_CHECKING, NamedTuple

from ediwire._files.read_as import StandIns
from ediwire.catalog import Catalog
from ediwire.command.session import UNCHECKED, Input, Session, WrongCall, ahb_findings
from ediwire.command.terminal import counted, printable
from ediwire.envelope import Envelope
from ediwire.findings import Severity, has_errors
from ediwire.limits import Limits
from ediwire.message import Message

if TYPE_CHECKING:
    from ediwire.ahb.facts import Facts


class _Result(NamedTuple):
    name: str
    verdict: str
    """`ok`, `faulty`, `unchecked` (no AHB to check against) or `unreadable`."""
    output: str


@dataclass(frozen=True)
class _Check:
    """Checks one file, in the main process or in a worker."""

    catalog: Catalog
    limits: Limits
    stand_ins: StandIns
    json: bool
    quiet: bool
    ahb: bool
    incoming: bool
    undecided: bool
    use_case: str | None
    facts: "Facts | None"
    on: date | None
    requests: Mapping[str, Message]
    """The requests that were sent, by the numbers that an answer can refer to."""

    def _facts_for(self, answer: Message) -> "Facts | None":
        """Return the facts, together with the first request that the answer refers to."""
        if not self.requests:
            return self.facts
        from ediwire.ahb.facts import Facts

        numbers = (number for each in answer.transactions for number in each.references)
        request = next((self.requests[each] for each in numbers if each in self.requests), None)
        return replace(self.facts or Facts(), request=request)

    def __call__(self, name: str) -> _Result:
        source = Input(name, self.catalog, self.limits, self.stand_ins)
        kinds: Counter[str] = Counter()
        unchecked = False
        try:
            for item in source:
                if isinstance(item, Envelope):
                    continue
                kinds[f"{item.message_type or 'unknown'} {item.version or ''}".strip()] += 1
                if self.ahb and isinstance(item, Message) and not has_errors(item.findings):
                    facts = self._facts_for(item)
                    findings = ahb_findings(item, facts, self.use_case, self.incoming, self.on)
                    unchecked |= any(finding.code in UNCHECKED for finding in findings)
                    source.add(findings)
        except OSError as error:
            return _Result(name, "unreadable", error.strerror or str(error))
        verdict = "faulty" if source.kept.failed else "unchecked" if unchecked else "ok"
        severities = Counter(finding.severity for finding in source.kept.findings)
        if self.quiet and verdict == "ok" and not severities["warning"]:
            return _Result(name, verdict, "")
        if self.json:
            found = [asdict(finding) for finding in source.kept.findings]
            result = {"file": name, "verdict": verdict, "messages": kinds, "findings": found}
            return _Result(name, verdict, json.dumps(result, indent=2))
        summary = _summary(name, verdict, severities, kinds, unchecked)
        lines = [*source.explained(self.undecided), printable(summary)]
        return _Result(name, verdict, "\n".join(lines))


def check(session: Session) -> None:
    options = session.options
    given = (options.outgoing, options.undecided, options.use_case, options.facts, options.on)
    if not options.ahb and any((*given, options.request)):
        raise WrongCall(
            "--request, --on, --outgoing, --undecided, --use-case and --facts need --ahb"
        )
    task = _Check(
        catalog=session.catalog,
        limits=session.limits,
        stand_ins=session.stand_ins,
        json=options.json,
        quiet=options.quiet,
        ahb=options.ahb,
        incoming=not options.outgoing,
        undecided=options.undecided,
        use_case=options.use_case,
        facts=session.facts(),
        on=options.on,
        requests={
            number: message
            for name in options.request
            for message in session.messages_in(name)
            for number in (message.document_number, *(t.number for t in message.transactions))
            if number
        },
    )
    verdicts: Counter[str] = Counter()
    opening = "["
    for name, verdict, output in _results(task, session.names(), options.jobs):
        verdicts[verdict] += 1
        if verdict == "unreadable":
            session.unreadable(name, output)
            continue
        if verdict != "ok":
            session.fail()
        if output and options.json:
            print(f"{opening}\n{indent(output, '  ')}", end="")
            opening = ","
        elif output:
            print(output)
    if options.json:
        print("[]" if opening == "[" else "\n]")
    if verdicts.total() > 1:
        counts = ", ".join(f"{count} {verdict}" for verdict, count in sorted(verdicts.items()))
        session.say(f"{verdicts.total()} files: {counts}")


def _results(task: _Check, names: list[str], jobs: int) -> Iterator[_Result]:
    """Yield the results in the order of `names`. Only this process reads standard input."""
    files = [name for name in names if name != "-"]
    jobs = min(jobs, len(files))
    if jobs < 2:
        yield from map(task, names)
        return
    from concurrent.futures import ProcessPoolExecutor

    pool = ProcessPoolExecutor(jobs)
    try:
        results = pool.map(task, files, chunksize=min(64, len(files) // (4 * jobs) + 1))
        for name in names:
            yield task(name) if name == "-" else next(results)
    finally:
        pool.shutdown(cancel_futures=True)


def _summary(
    name: str, verdict: str, severities: Counter[Severity], kinds: Counter[str], unchecked: bool
) -> str:
    """Return a file's last line, which counts its findings and its messages."""
    parts = [{"ok": "ok", "unchecked": "not checked against an AHB"}.get(verdict, "")]
    parts += (counted(severities[s], s) for s in ("error", "warning") if severities[s])
    if severities["undecided"] and not unchecked:
        parts.append(f"{severities['undecided']} undecided")
    summary = f"{name}: {', '.join(filter(None, parts))}"
    if kinds:
        summary += f" ({', '.join(f'{count} {kind}' for kind, count in kinds.items())})"
    return summary
