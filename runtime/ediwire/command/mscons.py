"""`mscons`: the rows of CSV files as one MSCONS interchange."""

from collections.abc import Sequence
from typing import cast

from ediwire.command.session import FINE, Session, WrongCall
from ediwire.command.spreadsheet import read_sheet
from ediwire.findings import EdifactError, ParseError, SerializeError
from ediwire.interchange import Interchange
from ediwire.market.load_profile import Options, load_profile

_SHOWN = 20


def to_mscons(session: Session) -> None:
    options = session.options
    rows: list[dict[str, object]] = []
    places: list[str] = []
    sources = list(session.inputs())
    for source in sources:
        try:
            sheet = read_sheet(source.read_bytes(), source.name, options.decimal)
        except ParseError as error:
            _report(session, error)
            continue
        if sheet.ignored:
            session.say(f"{source.name}: columns not used: {', '.join(sheet.ignored)}")
        rows += sheet.rows
        places += (f"{source.name}:{line}" for line in sheet.lines)
    if not sources:
        session.fail()
    if session.status != FINE:
        return

    def name(row: int, column: str | None) -> str:
        return f"{places[row]}, {column}" if column else places[row]

    given = {key: getattr(options, key) for key in Options.__annotations__}
    keywords = cast(Options, given | {"facts": session.facts()})
    use_case = options.use_case or _shared(rows, "use_case")
    sender = options.sender or _shared(rows, "sender")
    try:
        messages = load_profile(
            session.catalog, rows, use_case, sender, options.recipient, options.on, keywords, name
        )
    except SerializeError as error:
        return _report(session, error)
    except ValueError as error:
        argument, colon, problem = str(error).partition(":")
        raise WrongCall(f"{_option(argument)}:{problem}" if colon else argument) from None
    interchange = Interchange(
        messages=messages, reference=options.reference, created=options.created, test=options.test
    )
    session.deliver(sources[0], interchange)
    session.report(sources[0])


def _option(argument: str) -> str:
    return "--" + argument.replace("_", "-")


def _shared(rows: Sequence[dict[str, object]], column: str) -> str:
    """What all rows say, in place of an option."""
    found = sorted({str(row.get(column, "")) for row in rows})
    if len(found) != 1 or not found[0]:
        differing = f", as the rows differ: {', '.join(map(repr, found[:3]))}" * (len(found) > 1)
        raise WrongCall(f"{_option(column)} is required{differing}")
    return found[0]


def _report(session: Session, error: EdifactError) -> None:
    findings = error.findings
    for finding in findings[:_SHOWN]:
        session.say(f"{finding} [{finding.code}]")
    if len(findings) > _SHOWN:
        session.say(f"and {len(findings) - _SHOWN} more")
    session.fail()
