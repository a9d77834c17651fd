"""The `miggen` command. Each subcommand imports what it needs, so that start-up stays short."""

import io
import keyword
import os
import re
import signal
import sys
from collections.abc import Callable
from dataclasses import replace
from datetime import date, datetime
from pathlib import Path
from typing import Any, TypeVar

import click

from miggen.errors import MiggenError
from miggen.pipeline import run as building
from miggen.pipeline.cache import Cache
from miggen.pipeline.report import Report, counted
from miggen.pipeline.request import Request

F = TypeVar("F", bound=Callable[..., Any])

PORTAL = "https://www.bdew-mako.de"

_EXISTING = click.Path(exists=True, path_type=Path)
_FOLDER = click.Path(file_okay=False, path_type=Path)
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def _package_name(_context: object, _parameter: object, name: str) -> str:
    if not (name.isascii() and name.isidentifier()) or keyword.iskeyword(name):
        raise click.BadParameter(f"{name!r} cannot be imported in Python")
    if name in ("ediwire", "miggen") or name in sys.stdlib_module_names:
        raise click.BadParameter(f"{name!r} would hide the package of that name")
    return name


def _message_types(
    _context: object, _parameter: object, given: tuple[str, ...]
) -> tuple[str, ...] | None:
    names = sorted(set(" ".join(given).replace(",", " ").upper().split()))
    if given and not names:
        raise click.BadParameter("expected message types, such as MSCONS,INVOIC")
    return () if names == ["ALL"] else tuple(names) or None


def _address(_context: object, _parameter: object, address: str) -> str:
    if not re.fullmatch(r"https?://[\w.:-]+(/[!-~]*)?", address, re.ASCII):
        raise click.BadParameter(f"{address!r} is no http or https address")
    return address


def _compared(context: click.Context, parameter: click.Parameter, given: str) -> Path | str:
    """Reads an argument of `diff`, which is a path or the name of a format version."""
    if re.fullmatch(r"(?i)FV[0-9]{4}", given) and not os.path.exists(given):
        return given.upper()
    return Path(os.fsdecode(_EXISTING.convert(given, parameter, context)))


def _version(context: click.Context, _parameter: object, asked: bool) -> None:
    if asked:
        from importlib.metadata import distributions

        versions = (found.version for found in distributions(name="miggen"))
        click.echo(f"miggen {next(versions, '(not installed)')}")
        context.exit()


def _options(*options: Callable[[F], F]) -> Callable[[F], F]:
    def decorate(command: F) -> F:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


_guides = click.argument("guides", metavar="GUIDE...", nargs=-1, required=True, type=_EXISTING)
_extracted = click.option(
    "--extracted", type=_FOLDER, default="extracted", help="Models, corrections and names."
)
_prose = click.option(
    "--prose", is_flag=True, help="Keep the guide's remarks and examples, for the docstrings."
)
_generating = _options(
    click.option("--out", type=_FOLDER, default="generated", help="Where the package goes."),
    click.option(
        "--package", metavar="NAME", default="edi_energy", callback=_package_name, help="Its name."
    ),
    click.option(
        "--allow-breaking", is_flag=True, help="Go on where a shipped name or type would break."
    ),
    click.option(
        "--with-shipped/--without-shipped",
        default=None,
        help="Add the guides that ship with miggen.  [default: as last time, at first without]",
    ),
    click.option(
        "--use-cases", is_flag=True, help="Give the AHBs a module per use case, from now on."
    ),
)
_only = click.option(
    "--only",
    metavar="TYPES",
    multiple=True,
    callback=_message_types,
    help="Such as MSCONS,INVOIC: just these types, with CONTRL and APERAK."
    "  [default: as last time, at first all]",
)
_running = _options(
    click.option("--jobs", "-j", type=click.IntRange(1), help="Processes.  [default: all cores]"),
    click.option("--no-cache", is_flag=True, help="Do all work anew."),
    click.option("--verbose", "-v", is_flag=True, help="List every warning and repair."),
)


@click.group(context_settings={"help_option_names": ["-h", "--help"], "show_default": True})
@click.option(
    "--version",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_version,
    help="Show the version and exit.",
)
def miggen() -> None:
    """Turns BDEW's EDIFACT guides into typed Python modules.

    Exit status: 0 fine, 1 faults in the input, 2 wrong call.
    """


@miggen.command()
@click.option(
    "--in-force",
    type=click.DateTime(["%Y-%m-%d", "%d.%m.%Y"]),
    metavar="YYYY-MM-DD",
    help="From this day on, the guides replace their predecessors in the calendar.",
)
@_options(_guides, _extracted, _generating, _only, _prose, _running)
def build(
    guides: tuple[Path, ...],
    in_force: datetime | None,
    extracted: Path,
    out: Path,
    package: str,
    allow_breaking: bool,
    with_shipped: bool | None,
    use_cases: bool,
    only: tuple[str, ...] | None,
    prose: bool,
    **running: Any,
) -> None:
    """Extract guides, then generate the package.

    GUIDE is a MIG or AHB as PDF, DOCX, XML or text, or a folder of them.
    """
    request = Request(
        extracted,
        guides,
        out / package,
        prose,
        allow_breaking,
        with_shipped,
        use_cases,
        in_force=in_force.date() if in_force else None,
        only=only,
    )
    _close(_run(request, **running))


@miggen.command()
@_options(_guides, _extracted, _prose, _running)
def extract(guides: tuple[Path, ...], extracted: Path, prose: bool, **running: Any) -> None:
    """Turn guides into models."""
    _close(_run(Request(extracted, guides, prose=prose), **running))


@miggen.command("import-ebd")
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--by", required=True, metavar="NAME", help="Who transcribed them, for the credit.")
@_options(_extracted, _prose)
def import_ebd(folder: Path, by: str, extracted: Path, prose: bool) -> None:
    """Turn transcribed decision trees into a model of the EBD.

    FOLDER has a JSON file for each tree, as the tool ebdamame writes them. The flat lists are
    taken from the model of the published edition before.
    """
    from miggen.tools.import_ebd import import_trees

    import_trees(folder, by, Request(extracted, prose=prose), _say)


@miggen.command()
@_options(_extracted, _generating, _only)
@click.option("--check", is_flag=True, help="Write nothing; list what is stale, and exit with 1.")
@_running
def generate(
    extracted: Path,
    out: Path,
    package: str,
    allow_breaking: bool,
    with_shipped: bool | None,
    use_cases: bool,
    only: tuple[str, ...] | None,
    check: bool,
    **running: Any,
) -> None:
    """Turn all models into the package."""
    request = Request(
        extracted,
        package=out / package,
        allow_breaking=allow_breaking,
        with_shipped=with_shipped,
        use_cases=use_cases,
        only=only,
    )
    report = _run(request, check=check, **running)
    if not check:
        _close(report)
    elif stale := {**report.changes, **dict.fromkeys(report.foreign, "surplus")}:
        for path, state in stale.items():
            click.echo(f"{state}: {path}")
        remedies = ["run `miggen generate`"] if report.changes else []
        remedies += [f"remove {path}, which is not miggen's" for path in report.foreign]
        raise MiggenError("; ".join([counted(len(stale), "stale file"), *remedies]))
    else:
        _say(f"{out / package} is up to date.")


@miggen.command()
@click.argument("model", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@_extracted
def table(model: Path, extracted: Path) -> None:
    """Print a MIG or an AHB as CSV, from its model or its guide."""
    from miggen.tools.csv_table import write_table
    from miggen.tools.guide_files import read_file

    write_table(read_file(model, Request(extracted)), sys.stdout)


@miggen.command()
@click.argument("old", callback=_compared)
@click.argument("new", callback=_compared)
@click.option("--format", "form", type=click.Choice(["text", "markdown", "json"]), default="text")
@click.option(
    "--use-case", "use_cases", metavar="ID", multiple=True, help="Only this one; repeatable."
)
@_extracted
def diff(
    old: Path | str, new: Path | str, form: str, use_cases: tuple[str, ...], extracted: Path
) -> None:
    """Show what changed, and what that does to the Python API.

    OLD and NEW are two MIGs or two AHBs, as guides or models; two folders of models; or two
    format versions, such as FV2604 and FV2610.
    """
    from miggen.tools.diff import output
    from miggen.tools.diff.inputs import compare_files, compare_folders
    from miggen.tools.diff.releases import compare_releases

    if isinstance(old, str) and isinstance(new, str):
        found = compare_releases(old, new, Request(extracted), use_cases)
    elif isinstance(old, str) or isinstance(new, str) or old.is_dir() != new.is_dir():
        raise click.UsageError(
            "OLD and NEW must both be files, or both be folders, or both be format versions."
        )
    elif old.is_dir():
        found = compare_folders(old, new, use_cases)
    else:
        found = compare_files(old, new, Request(extracted), use_cases)
    write = {"text": output.as_text, "markdown": output.as_markdown, "json": output.as_json}
    click.echo(write[form](found))


@miggen.command()
@_extracted
@click.option("--out", type=_FOLDER, default="reference", help="Where the pages go.")
@click.option(
    "--package", metavar="NAME", default="edi_energy", callback=_package_name, help="As imported."
)
def docs(extracted: Path, out: Path, package: str) -> None:
    """Write an HTML reference of all models that works offline."""
    from miggen.tools.reference.site import write_site

    changed = write_site(Request(extracted), out, package, say=_say)
    _say(f"{counted(changed, 'file')} changed. Open {out / 'index.html'}")


@miggen.command()
@click.option(
    "--date", "day", type=click.DateTime(["%Y-%m-%d"]), help="In force then.  [default: today]"
)
@click.option("--type", "types", metavar="TYPE", multiple=True, help="Such as MSCONS; repeatable.")
@click.option("--form", type=click.Choice(["pdf", "docx"]), default="pdf", help="Preferred form.")
@click.option("--downloads", type=_FOLDER, default="downloads", help="Where the guides are kept.")
@click.option(
    "--portal",
    metavar="URL",
    default=PORTAL,
    envvar="MIGGEN_PORTAL",
    callback=_address,
    help="Its address.",
)
@click.option("--dry-run", is_flag=True, help="Show the plan; download and write nothing.")
@click.option("--verify", is_flag=True, help="Read PDF and DOCX, and list where they differ.")
@_options(_extracted, _generating, _prose, _running)
def sync(
    day: datetime | None,
    types: tuple[str, ...],
    form: str,
    downloads: Path,
    portal: str,
    dry_run: bool,
    verify: bool,
    extracted: Path,
    out: Path,
    package: str,
    allow_breaking: bool,
    with_shipped: bool | None,
    use_cases: bool,
    prose: bool,
    **running: Any,
) -> None:
    """Fetch the guides in force from BDEW's portal, and build."""
    from miggen.tools.sync.forms import Forms
    from miggen.tools.sync.mirror import Mirror
    from miggen.tools.sync.portal import Portal

    mirror = Mirror(Portal(portal), downloads, _say)
    wanted = {name.upper() for given in types for name in given.split(",")}
    plan = mirror.plan(day.date() if day else date.today(), wanted, form)
    cache = Cache(None) if running["no_cache"] else Cache.of_user()
    forms = Forms(mirror, Request(extracted, prose=prose), cache, running["jobs"])
    report = None
    try:
        if dry_run:
            for document in [*plan, *(mirror.other_forms(plan).values() if verify else ())]:
                path = mirror.path_of(document)
                click.echo(f"{'have ' if path.exists() else 'fetch'} {path}")
        elif guides := tuple(forms.readable(plan)):
            mirror.extend_calendar(extracted, date.today())
            request = Request(
                extracted, guides, out / package, prose, allow_breaking, with_shipped, use_cases
            )
            report = _run(request, **running)
            for line in forms.verify(plan) if verify else ():
                click.echo(_CONTROL_CHARACTERS.sub("?", line))
            _say(report.closing())
    finally:
        for failure in mirror.failures:
            _say(f"error: {failure}")
    if mirror.failures or (report and report.failures):
        sys.exit(1)


@miggen.command()
@_extracted
@click.option("--list", "listing", is_flag=True, help="List each condition.")
@click.option("--on", type=click.DateTime(["%Y-%m-%d"]), help="The day for what is in force.")
@click.argument("guides", metavar="[GUIDE]...", nargs=-1, type=_EXISTING)
def conditions(
    extracted: Path, listing: bool, on: datetime | None, guides: tuple[Path, ...]
) -> None:
    """Print how many of each AHB's conditions are compiled.

    Given AHBs, print the wording of each of their conditions beside its rule.
    """
    from miggen.tools.condition_coverage import report
    from miggen.tools.condition_wordings import side_by_side

    if guides:
        click.echo(_CONTROL_CHARACTERS.sub("?", side_by_side(extracted, guides)))
    else:
        click.echo(report(extracted, listing=listing, on=on.date() if on else None))


def _run(
    request: Request, jobs: int | None, no_cache: bool, verbose: bool, check: bool = False
) -> Report:
    cache = Cache(None) if no_cache else Cache.of_user()
    request = replace(request, all_warnings=verbose)
    report = building.run(request, cache, say=_say, jobs=jobs, check=check)
    if verbose or not check:
        for line in report.lines(verbose):
            _say(line)
    return report


def _close(report: Report) -> None:
    _say(report.closing())
    if report.failures:
        sys.exit(1)


def _say(text: str) -> None:
    click.echo(_CONTROL_CHARACTERS.sub("?", text), err=True)


def run(arguments: list[str] | None = None) -> None:
    """Runs the command line, and turns each failure into a message and an exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    # A termination or hangup unwinds as Ctrl-C does, so that files are put back and workers end.
    endings = [signal.SIGTERM]
    if sys.platform != "win32" and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # nohup
        endings.append(signal.SIGHUP)
    before = {number: signal.signal(number, signal.default_int_handler) for number in endings}
    try:
        miggen(arguments, prog_name="miggen")
    except MiggenError as error:
        _say(f"error: {error}")
        sys.exit(1)
    except OSError as error:
        place = f"{os.fsdecode(error.filename)}: " if error.filename else ""
        _say(f"error: {place}{error.strerror or error}")
        sys.exit(1)
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
