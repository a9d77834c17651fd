"""Finds the models whose corrections a new document inherits, and the file to store them in."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from pathlib import Path

import msgspec

from miggen.base.counting import counted
from miggen.base.kinds import KINDS, Model
from miggen.base.source import Source, edition_label
from miggen.base.versions import version_order
from miggen.documents.carrying import Earlier, Outcome
from miggen.documents.corrections import FORMAT, CorrectionsFile, files_of_corrections
from miggen.documents.find_corrections import source_in
from miggen.documents.identify import Identity

_LONGEST_QUOTE = 60


class Corrected:
    """The models and corrections in the user's folder and in the shipped one."""

    def __init__(self, own: Path, shipped: Path) -> None:
        self.own = own
        self._folders = [own] if own.resolve() == shipped.resolve() else [own, shipped]

    @cached_property
    def _files(self) -> list[dict[Path, CorrectionsFile]]:
        return [files_of_corrections(folder) for folder in self._folders]

    def file_for(self, source: Source | Identity) -> tuple[Path, CorrectionsFile] | None:
        """Returns the corrections that a build applies to the document."""
        hashes = (source.sha256, source.corrected_as)
        files = [each for folder in self._files for each in folder.items()]
        same_edition = (each for each in files if each[1].guide == _label(source))
        return next((each for each in files if each[1].sha256 in hashes), next(same_edition, None))

    def earlier(
        self, new: Identity, fresh: Mapping[Path, tuple[Model, Sequence[Outcome]]]
    ) -> list[Earlier]:
        """Returns the models that may be predecessors of the new document.

        `fresh` has the models that this run has read.

        Corrections are carried once, when an edition is first built. What a person deletes after
        that stays deleted.
        """
        stored = list(self._stored(new))
        built = [
            folder
            for folder, _, source in stored
            if source.sha256 == new.sha256 or _label(source) == _label(new)
        ]
        file = self.file_for(new)
        if self.own in built or (file and not file[1].inherits and self._is_own(file[1])):
            return []
        found = [
            self._earlier(source, folder / at, folder, self.file_for(source))
            for folder, at, source in stored
        ]
        found += self._read_in_this_run(new, fresh, {at for _, at, _ in stored})
        if built or (file and not file[1].inherits):  # The shipped corrections are complete.
            found = [
                each if each.has_own_corrections else Earlier(each.source, each.stored, None, True)
                for each in found
                if each.in_own_folder
            ]
        return found if any(each.corrections for each in found) else []

    def _read_in_this_run(
        self,
        new: Identity,
        fresh: Mapping[Path, tuple[Model, Sequence[Outcome]]],
        stored: set[Path],
    ) -> Iterator[Earlier]:
        """Yields the earlier versions among the `fresh` models that have no `stored` model yet."""
        for at, (model, outcomes) in fresh.items():
            source = model.source
            if (
                model.kind == new.kind
                and _is_related(at, new)
                and at not in stored
                and version_order(source.version) < version_order(new.version)
            ):
                file = self.with_carried("", at, source, outcomes) or self.file_for(source)
                yield self._earlier(source, model, self.own, file)

    def _stored(self, new: Identity) -> Iterator[tuple[Path, Path, Source]]:
        for folder in self._folders:
            for path in KINDS[new.kind].handler.paths_in(folder):
                relative = path.relative_to(folder)
                if _is_related(relative, new) and (source := source_in(path)):
                    yield folder, relative, source

    def _earlier(
        self,
        source: Source,
        stored: Path | Model,
        folder: Path,
        found: tuple[Path, CorrectionsFile] | None,
    ) -> Earlier:
        is_own = found is not None and self._is_own(found[1])
        return Earlier(source, stored, found[1] if found else None, folder == self.own, is_own)

    def _is_own(self, file: CorrectionsFile) -> bool:
        """Tells whether it has any correction that does not ship with miggen."""
        shipped = (each for folder in self._files[1:] for each in folder.values())
        return not any(
            each.sha256 == file.sha256 and set(file.corrections) <= set(each.corrections)
            for each in shipped
        )

    def with_carried(
        self, title: str, at: Path, source: Source, outcomes: Sequence[Outcome]
    ) -> tuple[Path, CorrectionsFile] | None:
        """Returns the file that the model at this path is to have in the user's folder.

        It is written even if it is empty, because it records that the carrying is done.
        """
        carried = [each for each in outcomes if each.state == "carried"]
        path, file = self.file_for(source) or (None, None)
        is_shipped = path is not None and path not in self._files[0]
        if not outcomes or (is_shipped and not carried):
            return None
        if path is None or is_shipped:
            form = _label(source).rpartition(", ")[2]
            name = f"{at.stem}-{source.edition or 'undated'}-{form}"
            path = self.own / at.parent / "corrections" / f"{name}.json"
            if path in self._files[0]:
                path = path.with_name(f"{name}-{source.sha256[:8]}.json")
        file = file or CorrectionsFile(
            format=FORMAT, source=title, sha256=source.sha256, guide=_label(source), corrections=()
        )
        labels = [each.model_labelled for each in carried]
        labels += [file.model_labelled] if file.corrections else []
        return path, msgspec.structs.replace(
            file,
            model_labelled=bool(labels) and all(labels),
            inherits=False,
            corrections=(*file.corrections, *(each.correction for each in carried)),
        )


def _label(source: Source | Identity) -> str:
    return edition_label(source, source.form)


def _is_related(at: Path, new: Identity) -> bool:
    """Tells whether the model at this path is about a message type of the new document."""
    types = re.findall(r"\b[A-Z]{6}\b", f"{new.message_type} {new.title}")
    return not KINDS[new.kind].per_type or any(each.lower() in at.as_posix() for each in types)


def tally(outcomes: Sequence[Outcome]) -> str:
    """Counts the outcomes, as in `14 corrections carried, 1 settled, 0 dropped`."""
    states = Counter(each.state for each in outcomes)
    carried = counted(states["carried"], "correction")
    return f"{carried} carried, {states['settled']} settled, {states['dropped']} dropped"


def to_settle(title: str, outcomes: Sequence[Outcome], path: Path | None) -> Iterator[str]:
    """Yields a line of the report for each correction that was carried or dropped.

    A settled correction gets none, because the new guide no longer has the mistake.
    """
    origins = " and ".join(
        dict.fromkeys(f"{each.origin.version} of {each.origin.edition}" for each in outcomes)
    )
    if any(each.state == "carried" for each in outcomes):
        yield (
            f"{title}: corrections of {origins} are carried into {path}. Look at each on its page;"
            " if the guide is right, delete it there and build again."
        )
    for each in sorted(outcomes, key=lambda each: each.state):
        one = each.correction
        change = _change(one.old, one.new)
        if each.state == "carried":
            yield f"{title}: carried {one.place}{f' (page {one.page})' * bool(one.page)}: {change}"
        elif each.state == "dropped":
            yield f"{title}: dropped {one.place}: {change}; {each.why}"


def _change(old: str, new: str) -> str:
    """Shows a change as `old → new`. Long texts start shortly before their first difference."""
    common = next((at for at, char in enumerate(old) if char != new[at : at + 1]), len(old))
    start = common - _LONGEST_QUOTE // 3
    if start > 0 and max(len(old), len(new)) > _LONGEST_QUOTE:
        old, new = f"…{old[start:]}", f"…{new[start:]}"
    return f"{_quoted(old)} → {_quoted(new)}"


def _quoted(text: str) -> str:
    return repr(text if len(text) <= _LONGEST_QUOTE else text[: _LONGEST_QUOTE - 1] + "…")
