"""One timed run in a process of its own, so that every cache starts cold.

    python benchmarks/trial.py WORK FILE...

Prints the figure and a tally of the result, by which `run.py` checks that both sides did the same
work. Each function prepares its work and returns it; only the returned work is timed.
"""

import sys
import time
import warnings
from collections.abc import Callable
from importlib import import_module
from typing import Any

Work = tuple[Callable[[], Any], Callable[[Any], object]]


def _loaded(files: list[bytes]) -> Any:
    """The package, with the modules for these files imported: imports have rows of their own."""
    import edi_energy

    for entry in edi_energy._catalog.entries:
        if any(":".join(entry.announces).encode() in data[:1000] for data in files):
            import_module(f"edi_energy.{entry.module}")
    for name in ("api", "_codec.text_to_tree", "_codec.tree_to_object"):
        import_module(f"ediwire.{name}")
    return edi_energy


def _segments(interchange: Any) -> int:
    """Counted in what the objects write, so that a lost segment would show."""
    from ediwire.syntax import DEFAULT_SYNTAX

    return sum(len(DEFAULT_SYNTAX.segments(m.to_edifact())) - 2 for m in interchange.messages)


def read(files: list[bytes]) -> Work:
    package = _loaded(files)
    return lambda: package.parse(files[0]), _segments


def table(files: list[bytes]) -> Work:
    package = _loaded(files)
    import_module("ediwire.market.meter_table")
    return lambda: package.meter_table(files[0]), len


def read_each(files: list[bytes]) -> Work:
    package = _loaded(files)
    return lambda: sum(len(package.parse(data, strict=False).messages) for data in files), int


def read_each_again(files: list[bytes]) -> Work:
    """As in a service that has been running: patterns compiled, but no date remembered."""
    work = read_each(files)
    work[0]()
    for name, module in list(sys.modules.items()):
        for key, value in vars(module).items() if name.startswith("edi_energy.") else ():
            if key.startswith("_DATES_"):
                value.clear()
    return work


def write(files: list[bytes]) -> Work:
    return _loaded(files).parse(files[0]).to_bytes, lambda data: data.count(b"'QTY+")


def check(files: list[bytes]) -> Work:
    package = _loaded(files)
    import_module("ediwire.ahb.check")
    assert import_module("edi_energy.mscons.v2_5_ahb").RULES

    def work() -> list[list[Any]]:
        return [message.check_ahb() for message in package.parse(files[0]).messages]

    return work, lambda found: sum(all(f.severity != "error" for f in some) for some in found)


def _pydifact() -> Any:
    warnings.simplefilter("ignore")
    return import_module("pydifact.segmentcollection").Interchange


def pydifact_read(files: list[bytes]) -> Work:
    peer = _pydifact()

    def work() -> list[Any]:
        return list(peer.from_str(files[0].decode("latin-1")).get_messages())

    return work, lambda messages: sum(len(message.segments) for message in messages)


def pydifact_values(files: list[bytes]) -> Work:
    """The same splitting, tallied by its values."""
    return pydifact_read(files)[0], lambda messages: sum(
        segment.tag == "QTY" for message in messages for segment in message.segments
    )


def pydifact_read_each(files: list[bytes]) -> Work:
    peer = _pydifact()
    texts = (data.decode("latin-1") for data in files)
    return lambda: sum(len(list(peer.from_str(text).get_messages())) for text in texts), int


def pydifact_write(files: list[bytes]) -> Work:
    parsed = _pydifact().from_str(files[0].decode("latin-1"))
    return lambda: parsed.serialize().encode("latin-1"), lambda data: data.count(b"'QTY+")


def makotest_check(files: list[bytes]) -> Work:
    validate = import_module("makotest").validate_edifact
    return (
        lambda: validate(files[0], "2026-10-15"),
        lambda report: sum(m.is_valid and m.rules_applied for m in report.messages),
    )


def main(name: str, *paths: str) -> None:
    files = []
    for path in paths:
        with open(path, "rb") as file:
            files.append(file.read())
    work, tally = globals()[name.removesuffix("_memory")](files)
    if name.endswith("_memory"):
        import tracemalloc

        tracemalloc.start()
        result = work()
        figure = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
    else:
        start = time.process_time()
        result = work()
        figure = time.process_time() - start
    print(figure, tally(result))


if __name__ == "__main__":
    main(*sys.argv[1:])
