"""The MIG as a kind of document."""

from collections.abc import Iterator
from pathlib import Path

from miggen.base.counting import counted
from miggen.base.kinds import Handler, Reading, ReadOptions, TableRow
from miggen.base.versions import version_order
from miggen.mig import store
from miggen.mig.extract import extract
from miggen.mig.model import Guide


class MigHandler(Handler[Guide]):
    """Reads, stores and tabulates MIGs."""

    def read(self, path: Path, options: ReadOptions) -> Reading[Guide]:
        result = extract(path, options.corrections, options.progress, options.jobs, options.earlier)
        facts = [
            counted(result.segments, "segment"),
            counted(result.elements, "element"),
            counted(result.codes, "code"),
            counted(result.examples_checked, "example") + " checked",
            counted(len(result.corrections), "correction"),
            *([counted(len(result.repairs), "repair")] if result.repairs else []),
        ]
        guide = result.guide if options.prose else store.without_prose(result.guide)
        warnings, repairs = list(map(str, result.warnings)), list(map(str, result.repairs))
        return Reading(guide, facts, warnings, repairs, result.inherited)

    def load(self, path: Path) -> Guide:
        return store.load(path)

    def table(self, model: Guide) -> Iterator[TableRow]:
        """Yields the headings, and then a row for each element and code."""
        yield "nr", "tag", "element", "component", "id", "status", "format", "code", "label"
        for segment in model.segments():
            for position, component, _, element in segment.positions():
                place = (segment.nr, segment.tag, position, component, element.id)
                for code in [(code.value, code.label) for code in element.codes] or [("", "")]:
                    yield *place, element.status, element.format, *code

    def path_of(self, model: Guide) -> Path:
        return store.model_path(Path(), model)

    def paths_in(self, folder: Path) -> list[Path]:
        """Returns the paths of the stored MIGs, each type's oldest version first."""
        paths = store.model_paths(folder)
        return sorted(paths, key=lambda path: (path.parent, version_order(path.stem)))

    def title(self, model: Guide) -> str:
        return f"{model.message_type} {model.version}"

    def migs_of(self, model: Guide) -> list[tuple[str, str]]:
        return [(model.message_type, model.version)]
