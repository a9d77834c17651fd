"""The `edi-energy` command, which every generated package also offers as `python -m NAME`."""

import argparse
import sys
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import fields
from datetime import date, datetime
from importlib import import_module

from ediwire.catalog import Catalog
from ediwire.command.session import WRONG_CALL, Session, WrongCall
from ediwire.command.streams import give_up_output, standard_streams
from ediwire.command.terminal import printable
from ediwire.findings import EdifactError
from ediwire.limits import DEFAULT_LIMITS, Limits

_LIMITS = [field.name for field in fields(Limits)]
_LINE_BREAKS = "write each segment on a line of its own"
_EXAMPLE = "print a valid message of a use case, with made-up values"


def run(catalog: Catalog, arguments: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status."""
    with standard_streams():
        return _run(catalog, arguments)


def _run(catalog: Catalog, arguments: Sequence[str] | None) -> int:
    parser = _parser(catalog.package)
    try:
        options = parser.parse_args(arguments)
    except SystemExit as stop:
        return stop.code if isinstance(stop.code, int) else WRONG_CALL
    options.program = parser.prog
    options.arguments = sys.argv[1:] if arguments is None else arguments
    module, function = options.action.split(".")
    try:
        session = Session(catalog, options, Limits(**dict(options.limit)))
        getattr(import_module(f"{__name__}.{module}"), function)(session)
        sys.stdout.flush()
        return session.status
    except BrokenPipeError:
        give_up_output()  # The reader has all it wants.
        return 141
    except (WrongCall, EdifactError, OSError) as error:
        give_up_output()
        with suppress(OSError):
            for line in f"{parser.prog}: {error}".split("\n"):
                print(printable(line), file=sys.stderr)
        return WRONG_CALL
    except KeyboardInterrupt:
        return 130


def _parser(package: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="edi-energy" if package == "edi_energy" else f"python -m {package}",
        description="Check, show, convert and answer EDIFACT files of the German energy market.",
        epilog="Exit status: 0 fine, 1 faults in the input, 2 wrong call.",
    )
    commands = parser.add_subparsers(metavar="COMMAND", required=True)

    def command(name: str, action: str, summary: str) -> argparse.ArgumentParser:
        sub = commands.add_parser(name, help=summary, description=f"{name}: {summary}.")
        sub.set_defaults(action=action, read_as=[])
        sub.add_argument(
            "files", nargs="+", metavar="FILE", help="a file, a folder, or - for standard input"
        )
        sub.add_argument(
            "--limit",
            action="append",
            default=[],
            type=_limit,
            metavar="NAME=N",
            help="change a limit: "
            + ", ".join(f"{name}={getattr(DEFAULT_LIMITS, name)}" for name in _LIMITS),
        )
        return sub

    check = command("check", "check.check", "list what is wrong with each file")
    _flag(check, "--json", "print the result as JSON")
    _flag(check, "--quiet", "leave out the files that are fine")
    check.add_argument(
        "--jobs", "-j", type=_count, default=1, metavar="N", help="check N files at a time"
    )
    _flag(check, "--ahb", "also check each message against its use case")
    _flag(check, "--outgoing", "with --ahb: check as the sender, not as the recipient")
    _flag(check, "--undecided", "with --ahb: list the rules that could not be decided")
    check.add_argument("--on", type=_day, metavar="DAY", help="with --ahb: by that day's AHB")
    check.add_argument(
        "--request",
        action="append",
        default=[],
        metavar="FILE",
        help="with --ahb: the file that is answered (may be repeated)",
    )
    _ahb_options(check)

    show = command("show", "show.show", "print each message as a tree, with the guide's names")
    _flag(show, "--paths", "add the Python attribute of each value")

    to_json = command("json", "json_files.to_json", "convert to JSON, one document per interchange")
    _flag(to_json, "--lines", "print each document on one line")
    edifact = command("edifact", "json_files.to_edifact", "convert such JSON back to EDIFACT")

    csv = command("csv", "csv_rows.to_csv", "print the values of MSCONS messages as CSV")
    _flag(csv, "--excel", "for a German spreadsheet: semicolons, decimal commas, byte order mark")
    _flag(csv, "--all-columns", "add meter, configuration, sender, document_number and use_case")
    mscons = command("mscons", "mscons.to_mscons", "write a load profile in CSV or xlsx as MSCONS")
    _mscons_options(mscons)
    for converter in (to_json, csv):
        _flag(converter, "--lenient", "convert what can be read, even from a file with errors")

    respond = command("respond", "respond.respond", "judge each file and write the answers due")
    respond.add_argument(
        "--out", "-o", metavar="FOLDER", help="where the answers go (default: only say what is due)"
    )
    respond.add_argument("--facts", metavar="FILE", help="JSON with what the message cannot tell")
    respond.add_argument(
        "--now", type=_moment, metavar="TIME", help="answer by the rules and versions of this time"
    )
    _flag(respond, "--json", "print one JSON object per file")
    contrl = command("contrl", "answers.contrl", "write the CONTRL that answers each file")
    for recipient in (respond, contrl):
        recipient.add_argument(
            "--recipient",
            action="append",
            type=_own_id,
            metavar="MP-ID",
            help="your own ID; a file for anyone else is rejected (may be repeated)",
        )
    _flag(contrl, "--exact", "also reject other encodings, and a decimal comma without UNA")
    aperak = command("aperak", "answers.aperak", "write an APERAK for messages with AHB errors")
    _ahb_options(aperak)
    aperak.add_argument("--version", help="APERAK's version (default: the one in force)")
    explain = command("explain", "answers.explain", "say what was answered, and why")
    explain.add_argument(
        "--sent",
        action="append",
        metavar="FILE",
        help="the file that it answers, to point to the segments (may be repeated)",
    )
    _flag(explain, "--json", "print one JSON object per line")
    for reader in (explain, check, show, to_json, csv, contrl, aperak):
        reader.add_argument(
            "--read-as",
            action="append",
            metavar="HOW",
            help="read a version that has no module with another's: nearest, or a pair such as"
            ' "MSCONS 2.3c=2.4a" (may be repeated)',
        )
    for answer in (contrl, aperak):
        answer.add_argument("--reference", help="the answer's own reference (default: a fresh one)")
        answer.add_argument(
            "--created", type=_moment, metavar="TIME", help="the answer's time (default: now)"
        )
    for writer in (edifact, mscons, contrl, aperak):
        writer.add_argument(
            "--out",
            "-o",
            metavar="PATH",
            help="a file, or a folder for standard file names (default: standard output)",
        )
    for writer in (edifact, mscons, contrl, aperak, respond):
        _flag(writer, "--line-breaks", _LINE_BREAKS)
    anonymise = command(
        "anonymise", "anonymise.anonymise", "replace personal data, for a bug report"
    )
    anonymise.add_argument(
        "--out", "-o", metavar="PATH", help="a file or a folder (default: standard output)"
    )
    _example_options(commands.add_parser("example", help=_EXAMPLE, description=f"{_EXAMPLE}."))
    return parser


def _mscons_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--use-case", metavar="NUMBER", help="such as 13025 (default: the column use_case)")
    add("--sender", metavar="MP-ID", help="your own ID (default: the column sender)")
    add("--recipient", metavar="MP-ID", required=True, help="the partner's ID")
    add("--on", type=_day, metavar="DAY", help="write the version in force on that day")
    add("--created", type=_moment, metavar="TIME", help="the messages' date (default: now)")
    add("--reference", help="the file's reference (default: a fresh one)")
    add("--document-number", metavar="TEXT", help="of several messages, the stem (default: fresh)")
    add("--document-type", metavar="CODE", help="BGM's code, where the use case has several")
    add("--order", metavar="NUMBER", help="the ORDERS that asked for the values")
    add("--series-version", type=_moment, metavar="TIME", help="DTM+293 (default: the date)")
    add("--series-type", metavar="CODE", help="the Zeitreihentyp, where the use case has one")
    add("--balancing-groups", nargs=2, metavar=("TO", "FROM"), help="the Bilanzkreise of LOC+237")
    add("--facts", metavar="FILE", help="JSON with what the message cannot tell")
    add("--decimal", choices=("comma", "point"), help="the decimal mark, if the file is ambiguous")
    _flag(parser, "--test", "mark the file as a test")
    add = parser.add_argument_group("for an export from a portal or another program").add_argument
    add(
        "--column",
        action="append",
        default=[],
        dest="columns",
        metavar="ROLE=HEADING",
        help="the column of location, obis, date, start, end, value, unit, quality or statuses"
        " (may be repeated)",
    )
    add("--location", metavar="ID", help="where the file has no column for it")
    add("--obis", metavar="CODE", help="such as 1-1:1.29.0, where the file has no column for it")
    add("--interval", type=_count, metavar="MINUTES", help="where rows have only start or only end")
    add("--unit", help="of the values, such as kW or kWh; they are converted")
    add("--round", type=int, metavar="N", help="round the converted values to N decimals")
    add("--zone", help="such as UTC or +01:00, for times without one (default: Europe/Berlin)")
    add("--sheet", metavar="NAME", help="of a workbook (default: each one that has the columns)")
    add("--substitute-reason", metavar="STATUSES", help="such as 'Z32:Z92 Z40:Z74'")


def _example_options(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(action="example.example", read_as=[], limit=[])
    parser.add_argument(
        "use_case",
        nargs="?",
        metavar="USE_CASE",
        help="a Prüfidentifikator such as 55001, or a name that --list shows",
    )
    output = parser.add_mutually_exclusive_group()
    output.add_argument("--json", action="store_true", help="print it as the json command would")
    output.add_argument("--python", action="store_true", help="print the code that builds it")
    output.add_argument(
        "--list", action="store_true", help="list the use cases, or those that match USE_CASE"
    )
    output.add_argument("--line-breaks", action="store_true", help=_LINE_BREAKS)
    when = parser.add_mutually_exclusive_group()
    when.add_argument("--format-version", metavar="NAME", help="such as FV2610 (default: today's)")
    when.add_argument("--on", type=_day, metavar="DAY", help="the format version of that day")


def _flag(parser: argparse.ArgumentParser, name: str, summary: str) -> None:
    parser.add_argument(name, action="store_true", help=summary)


def _day(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"expected YYYY-MM-DD, found {text!r}") from None


def _own_id(text: str) -> str:
    from ediwire._answers.contrl import only_for

    try:
        only_for(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"expected one MP-ID, found {text!r}") from None
    return text


def _moment(text: str) -> datetime:
    with suppress(ValueError):
        if (moment := datetime.fromisoformat(text)).utcoffset() is not None:
            return moment
    raise argparse.ArgumentTypeError(f"expected a time like 2026-10-01T08:00+02:00, found {text!r}")


def _ahb_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--use-case", metavar="NAME", help="where the message does not name one")
    parser.add_argument("--facts", metavar="FILE", help="JSON with what the message cannot tell")


def _count(text: str) -> int:
    if not (text.isascii() and text.isdigit()) or int(text) < 1:
        raise argparse.ArgumentTypeError(f"expected a positive number, found {text!r}")
    return int(text)


def _limit(text: str) -> tuple[str, int]:
    name, _, value = text.partition("=")
    name = name.replace("-", "_")
    if name not in _LIMITS:
        raise argparse.ArgumentTypeError(f"expected one of {', '.join(_LIMITS)}, found {name!r}")
    return name, _count(value)
