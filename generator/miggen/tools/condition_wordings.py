"""`miggen conditions GUIDE...`: each condition's wording beside its rule, for a review."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from miggen.ahb.extract import extract_handbook
from miggen.ahb.model import Handbook
from miggen.documents.identify import identify
from miggen.errors import MiggenError, NoGuideError
from miggen.pipeline.request import Request
from miggen.tools.condition_coverage import sections_for


def side_by_side(extracted: Path, guides: Sequence[Path]) -> str:
    """Lists each condition's wording above its rule.

    It reads the handbooks again, since a stored model has no wordings, and it writes no file.
    """
    handbooks = list(_handbooks(guides, Request(extracted).lookup))
    if not handbooks:
        raise MiggenError(f"{', '.join(map(str, guides))}: no AHB found")
    lines = []
    for section in sections_for(handbooks, extracted):
        lines.append(f"### {section.name}, {section.part.message_type}\n")
        for verdict in section.verdicts:
            lines.append(f"[{verdict.condition.number}] {verdict.condition.wording}")
            lines.append(f"    {': '.join(filter(None, (verdict.state, verdict.detail)))}\n")
    return "\n".join(lines)


def _handbooks(guides: Sequence[Path], lookup: Sequence[Path]) -> Iterator[Handbook]:
    for given in guides:
        files = sorted(filter(Path.is_file, given.rglob("*"))) if given.is_dir() else [given]
        for path in files:
            try:
                if path == given or identify(path, lookup).kind == "ahb":
                    yield extract_handbook(path, lookup, prose=True).handbook
            except MiggenError as error:
                if path == given or not isinstance(error, NoGuideError):
                    raise MiggenError(f"{path}: {error}") from error
