"""`anonymise` writes a file without its personal data, and says what is left in it."""

import os
from pathlib import Path

from ediwire._anonymise.files import FileAnonymiser
from ediwire._files.whole_files import add_files, replacing
from ediwire._files.writing import gzipped
from ediwire.command.session import Session, WrongCall
from ediwire.command.streams import print_edifact
from ediwire.command.terminal import counted
from ediwire.findings import ParseError

_LEFT = (
    "left as they were: market partners' IDs, dates, quantities, amounts, codes, balancing groups,"
    " the numbers of files, documents and transactions, and the length and punctuation of all"
    " values. Read the result before you pass it on."
)


def anonymise(session: Session) -> None:
    sources = list(session.inputs())
    out = session.options.out
    to_folder = out is not None and (os.path.isdir(out) or out.endswith(("/", os.sep)))
    if len(sources) > 1 and not to_folder:
        raise WrongCall("several files need --out with a folder, such as --out anonymous/")
    written = False
    for number, source in enumerate(sources, 1):
        anonymiser = FileAnonymiser(session.catalog, session.limits)
        try:
            result = anonymiser.of_bytes(source.read_bytes())
        except ParseError as error:
            source.add(error.findings)
            session.report(source)
            continue
        if out is None:
            print_edifact(result)
        else:
            target = _add(Path(out), number, result) if to_folder else Path(out)
            if not to_folder:
                _replace(target, source.name, result)
            session.say(f"{source.name}: wrote {target}")
        if unplaced := anonymiser.cutter.unplaced:
            session.say(
                f"{source.name}: {counted(unplaced, 'segment')} without a place in a guide:"
                " all but the tag is replaced, which may change the findings there"
            )
        written = True
    if written:
        session.say(_LEFT)


def _add(folder: Path, number: int, data: bytes) -> Path:
    """Files are numbered, since their own names may tell whom they are about."""
    folder.mkdir(parents=True, exist_ok=True)
    target = folder / f"anonymous-{number}.edi{'.gz' * _is_packed(data)}"
    try:
        return add_files([(target, [data])])[0]
    except FileExistsError:
        raise WrongCall(f"a result would replace {target}; name an empty folder") from None


def _replace(target: Path, source: str, data: bytes) -> None:
    if source != "-" and target.exists() and target.samefile(source):
        raise WrongCall(f"--out: {target} is the input, which is never changed")
    pack = target.suffix.lower() == ".gz" and not _is_packed(data)
    with replacing(target) as file:
        file.writelines(gzipped([data]) if pack else [data])


def _is_packed(data: bytes) -> bool:
    return data.startswith(b"\x1f\x8b")
