"""`mscons`: the rows of CSV files and workbooks as one MSCONS interchange."""

import shlex
from collections.abc import Sequence
from typing import cast

from ediwire._load_profiles.rows import Wording
from ediwire._load_profiles.writing import Options, load_profile
from ediwire.command.session import FINE, Session, WrongCall
from ediwire.command.sheet_advice import NoHeader
from ediwire.command.sheet_header import ROLES, SheetOptions
from ediwire.command.sheet_times import zone_of
from ediwire.command.spreadsheet import read_sheet
from ediwire.findings import EdifactError, ParseError, SerializeError
from ediwire.interchange import Interchange

_SHOWN = 20


class _Wording(Wording):
    """Names rows by file and line, and keywords as options."""

    def __init__(self, places: Sequence[str]) -> None:
        self._places = places

    def row(self, row: int, column: str | None = None) -> str:
        return f"{self._places[row]}, {column}" if column else self._places[row]

    def option(self, name: str, value: object) -> str:
        return shlex.join([_option(name), str(value)])

    def column(self, role: str, heading: str) -> str:
        return self.option("column", f"{role}={heading}")


def to_mscons(session: Session) -> None:
    options = session.options
    rows: list[dict[str, object]] = []
    places: list[str] = []
    described = _sheet_options(session)
    sources = list(session.inputs())
    for source in sources:
        try:
            sheet = read_sheet(source.read_bytes(), source.name, described, session.limits)
        except ParseError as error:
            _report(session, error)
            if isinstance(error, NoHeader) and error.options:
                _propose(session, error.options)
            continue
        for note in sheet.notes:
            session.say(note)
        rows += sheet.rows
        places += sheet.places
    if not sources:
        session.fail()
    if session.status != FINE:
        return
    # The other roles are the keys of the rows already. Even if it is empty, `columns` says that the
    # rows are an export, in which an unknown status is refused.
    columns = {
        role: described.columns[role] for role in described.columns.keys() & {"value", "quality"}
    }
    given = {key: getattr(options, key) for key in Options.__annotations__}
    keywords = cast(Options, given | {"facts": session.facts(), "columns": columns})
    use_case = options.use_case or _shared(rows, "use_case")
    sender = options.sender or _shared(rows, "sender")
    try:
        messages = load_profile(
            session.catalog,
            rows,
            use_case,
            sender,
            options.recipient,
            options.on,
            keywords,
            _Wording(places),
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


def _sheet_options(session: Session) -> SheetOptions:
    options = session.options
    columns = {}
    for text in options.columns:
        role, equals, heading = (part.strip() for part in text.partition("="))
        if not equals or role.lower() not in ROLES:
            expected = f"ROLE=HEADING with one of {', '.join(ROLES)}"
            raise WrongCall(f"--column: expected {expected}, found {text!r}")
        columns[role.lower()] = heading
    try:
        zone_of(options.zone)
    except ValueError as error:
        raise WrongCall(f"--zone: {error}") from None
    given = {name: getattr(options, name) for name in SheetOptions._fields}
    return SheetOptions(**given)._replace(columns=columns)


def _propose(session: Session, words: Sequence[str]) -> None:
    """Prints the command as it was given, with the options that it lacks."""
    options = session.options
    words = [*words, *(["--round", "3"] if options.round is None else [])]
    for name, placeholder in (("use_case", "NUMBER"), ("sender", "MP-ID")):
        words += [] if getattr(options, name) else [_option(name), placeholder]
    session.say(
        "Say what the columns hold. Check this guess, above all whether a time is the start"
    )
    session.say("or the end of its period, and fill in what stands in capitals:")
    session.say(f"  {options.program} {shlex.join([*options.arguments, *words])}")


def _option(argument: str) -> str:
    return "--" + argument.replace("_", "-")


def _shared(rows: Sequence[dict[str, object]], column: str) -> str:
    """Return the value that all rows have in a column, which then serves in place of an option."""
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
