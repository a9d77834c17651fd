"""What the AHB check costs with the versions in force: beside makotest, with a mistake, at scale.

    python benchmarks/checking.py [--repeats 3] [WORD ...]

Each figure is the CPU time of a process of its own, with imports done beforehand on both sides.
Memory is the peak of Python's allocations. The exit status is 1 if a target is missed.
"""

import argparse
import pkgutil
import random
import re
import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from functools import cache, partial
from importlib import import_module
from itertools import count, cycle, islice, pairwise
from pathlib import Path
from typing import Any

import inputs

import edi_energy
from ediwire.ahb._plain.conditions.value_tests import check_digit
from ediwire.message import Message

NOW = datetime(2026, 12, 1, tzinfo=UTC)
SENDER, RECIPIENT = "9900000000011", "9900000000029"
_HEAD = f"DTM+137:202611302200?+00:303'{{}}NAD+MS+{SENDER}::293'NAD+MR+{RECIPIENT}::293'"


def _file(identifier: str, bodies: list[str], application: str = "") -> bytes:
    text = f"UNB+UNOC:3+{SENDER}:500+{RECIPIENT}:500+261130:2200+B1{application}'"
    for number, body in enumerate(bodies, 1):
        size = body.count("'") + 2
        text += f"UNH+{number}+{identifier}'{body}UNT+{size}+{number}'"
    return f"{text}UNZ+{len(bodies)}+B1'".encode("latin-1")


def _changes(*messages: list[str]) -> bytes:
    numbers = count()
    listed = ("".join(f"IDE+24+V{next(numbers)}'{body}" for body in each) for each in messages)
    texts = [f"BGM+E03+U{n}'{_HEAD.format('')}{each}" for n, each in enumerate(listed, 1)]
    return _file("UTILMD:D:11A:UN:S2.2", texts)


@cache
def _examples() -> list[str]:
    """The transaction of each use case that may stand in a message of changes (BGM+E03)."""
    package = import_module("edi_energy.utilmd.ahb_s2_2")
    names = (each.name for each in pkgutil.iter_modules(package.__path__) if each.name[0] == "p")
    texts = (import_module(f"{package.__name__}.{name}").example().to_edifact() for name in names)
    found = (re.search(r"BGM\+E03.*?IDE\+24\+\w+'(.*)UNT\+", text) for text in texts)
    bodies = [match[1] for match in found if match]
    return [body for body in bodies if not _errors(_changes([body]))]


def _own(body: str, chance: random.Random) -> str:
    """The transaction with other IDs and days."""
    malo = str(chance.randrange(10**9, 10**10))
    if found := re.search(r"51234567895|(?<=LOC\+Z16\+)\d{11}", body):
        body = body.replace(found[0], malo + check_digit(malo))
    body = re.sub(r"(DE\d{11})\w{20}", rf"\g<1>{chance.randrange(10**20):020}", body)
    body = re.sub(r"(RFF\+(?:TN|ACW):)\w+", rf"\g<1>R{chance.randrange(10**9)}", body)
    days = timedelta(days=chance.randrange(60))

    def later(match: re.Match[str]) -> str:
        day = datetime.strptime(match[1], "%Y%m%d") + days
        return f":{day:%Y%m%d}2300"

    return re.sub(r":(20261[012]\d\d)2300", later, body)


def utilmd(transactions: int = 5000, faulty: bool = False, apart: bool = False) -> bytes:
    """Those transactions in random order, each with its own number, IDs and days.

    With `apart`, each use case has a message of its own. makotest holds a whole message against
    its first Prüfidentifikator, so only then does it do the same work.
    """
    chance = random.Random(1)
    bodies = [_own(chance.choice(_examples()), chance) for _ in range(transactions)]
    if faulty:
        at = next(n for n in range(transactions // 2, transactions) if "LOC+Z16+" in bodies[n])
        bodies[at] = re.sub(r"(LOC\+Z16\+)\d+", r"\g<1>51234567890", bodies[at])
    messages: dict[str, list[str]] = {}
    for body in bodies:
        messages.setdefault(body.partition("RFF+Z13:")[2][:5] if apart else "", []).append(body)
    return _changes(*messages.values())


@cache
def _real() -> list[tuple[str, str]]:
    """BGM's code and the first transaction of the corpus's S2.1 messages that read as S2.2."""
    files = (data.replace(b":UN:S2.1", b":UN:S2.2") for data in inputs.real_files("UTILMD_S2.1"))
    messages = (each for data in files for each in edi_energy.parse(data, strict=False).messages)
    texts = (m.to_edifact() for m in messages if isinstance(m, Message) and not m.findings)
    found = (re.search(r"BGM\+(\w+).*?IDE\+24\+.*?'(.*?)(?:IDE\+24|UNT\+)", each) for each in texts)
    return [(match[1], match[2]) for match in found if match]


def real_utilmd(transactions: int, most: int) -> bytes:
    """Goes round those, in messages of one use case with at `most` so many each."""
    chance, numbers = random.Random(1), count()
    lists: dict[tuple[str, str], list[str]] = {}
    for code, body in islice(cycle(_real()), transactions):
        text = f"IDE+24+V{next(numbers)}'{_own(body, chance)}"
        lists.setdefault((code, body.partition("RFF+Z13:")[2][:5]), []).append(text)
    texts = [
        f"BGM+{code}+U{next(numbers)}'{_HEAD.format('')}{''.join(listed[at : at + most])}"
        for (code, _), listed in lists.items()
        for at in range(0, len(listed), most)
    ]
    return _file("UTILMD:D:11A:UN:S2.2", texts)


def real_files(count: int) -> bytes:
    """Those messages with one transaction, each in a file of its own, and each file on one line."""
    unb, *messages = re.split(rb"(?=UNH\+)", real_utilmd(count, 1).rpartition(b"UNZ+")[0])
    return b"\n".join(unb + message + b"UNZ+1+B1'" for message in messages)


def load_profile(meters: int = 20, values: int = 2976, mistake: str = "") -> bytes:
    """Quarter hours up to the end of October. A mistake is a `gap`, a `value` or an `interval`."""
    chance, end = random.Random(1), datetime(2026, 10, 31, 23)
    times = [
        f"{end - timedelta(minutes=15 * n):%Y%m%d%H%M}?+00:303'" for n in range(values, -1, -1)
    ]

    def meter(number: int) -> str:
        rows = [
            [f"QTY+220:{chance.uniform(0, 500):.3f}'", f"DTM+163:{start}", f"DTM+164:{stop}"]
            for start, stop in pairwise(times)
        ]
        middle = rows[values // 2]
        if mistake == "gap":
            middle.clear()
        elif mistake == "value":
            middle[0] = "QTY+220:1.2345'"
        elif mistake == "interval":
            middle[2] = middle[1].replace("163", "164", 1)
        head = _HEAD.format("RFF+Z13:13025'")
        return (
            f"BGM+Z48+M{number}+9'{head}UNS+D'NAD+DP'LOC+172+51234567895'"
            f"DTM+163:{times[0]}DTM+164:{times[-1]}LIN+1'PIA+5+1-1?:1.29.0:SRW'"
        ) + "".join(map("".join, rows))

    return _file("MSCONS:D:04B:UN:2.5", [meter(number) for number in range(meters)], "++TL")


def _errors(data: bytes) -> int:
    found = (f for message in edi_energy.parse(data).messages for f in message.check_ahb(on=NOW))
    return sum(finding.severity == "error" for finding in found)


def _trial(work: str, path: str) -> None:
    """Prints the figure and the number of errors."""
    files = Path(path).read_bytes().split(b"\n")
    run: Callable[[], Any]
    if work == "makotest":
        validate = import_module("makotest").validate_edifact

        def run() -> int:
            day = f"{NOW:%Y-%m-%d}"
            messages = [each for data in files for each in validate(data, day).messages]
            assert all(message.rules_applied for message in messages)
            return sum(not message.is_valid for message in messages)

    else:
        module = "utilmd.vs2_2" if b"UTILMD" in files[0][:200] else "mscons.v2_5"
        for name in (module, f"{module}_ahb", "aperak.v2_2", "_traits", "code_lists"):
            import_module(f"edi_energy.{name}")
        for name in ("ahb.check", "_files.reading", "_answers.respond"):
            import_module(f"ediwire.{name}")

        def run() -> int:
            if work != "respond":
                return sum(map(_errors, files))
            response = edi_energy.respond(files[0], now=NOW)
            assert response.accepted and response.write(Path(path).with_name("outbox"))
            return len(response.rejected)

    if work == "memory":
        tracemalloc.start()
    start = time.process_time()
    errors = run()
    seconds = time.process_time() - start
    print(tracemalloc.get_traced_memory()[1] / 1e6 if work == "memory" else seconds, errors)


Side = tuple[str, Callable[[], bytes], int | None]
"""The work, its input, and the number of errors that it must find."""


def _rows() -> list[tuple[str, Side, Side, float]]:
    """Each with the greatest value of the first figure divided by the second."""
    apart = partial(utilmd, apart=True)
    rows: list[tuple[str, Side, Side, float]] = [
        ("UTILMD ÷ makotest", ("check", apart, 0), ("makotest", apart, None), 1 / 2),
        ("Profile ÷ makotest", ("check", load_profile, 0), ("makotest", load_profile, None), 1 / 3),
        ("`respond` ÷ reading and checking", ("respond", utilmd, 0), ("check", utilmd, 0), 2),
    ]
    # makotest takes no more than 1,000 messages.
    real_inputs = [
        ("5000 real, up to 5000 a message", partial(real_utilmd, 5000, 5000), 1),
        ("5000 real, up to 10 a message", partial(real_utilmd, 5000, 10), 1),
        ("1000 real, one a message", partial(real_utilmd, 1000, 1), 1 / 1.2),
        ("1000 real, one a file", partial(real_files, 1000), 1 / 1.2),
    ]
    for title, real, bound in real_inputs if inputs.CORPUS.is_dir() else ():
        rows.append((f"{title} ÷ makotest", ("check", real, None), ("makotest", real, None), bound))

    for name in ("UTILMD", "gap", "value", "interval"):
        faulty, valid, short = (partial(_sized, name, *each) for each in ((10, 1), (10, 0), (1, 1)))
        for work, target in (("check", 3), ("memory", 1.5)):
            title = f"One mistake ÷ none: {name}, {work}"
            rows.append((title, (work, faulty, 1), (work, valid, 0), target))
        rows.append((f"Ten times the size: {name}", ("check", faulty, 1), ("check", short, 1), 12))
    return rows


def _sized(name: str, size: int, mistakes: int) -> bytes:
    if name == "UTILMD":
        return utilmd(500 * size, bool(mistakes))
    return load_profile(1, 900 * size, name if mistakes else "")


def _figure(side: Side, path: Path) -> float:
    work, _, errors = side
    figure, found = subprocess.check_output([sys.executable, __file__, "-", work, path]).split()
    assert errors in (None, int(found)), f"{work}: expected {errors} errors, found {int(found)}"
    return float(figure)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("words", nargs="*")
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    print("| Work | First | Second | Ratio | At most |\n|---|---|---|---|---|")
    missed = False
    for title, first, second, target in _rows():
        if options.words and not any(word.lower() in title.lower() for word in options.words):
            continue
        with tempfile.TemporaryDirectory() as folder:
            sides = [(first, Path(folder, "first")), (second, Path(folder, "second"))]
            for side, path in sides:
                path.write_bytes(side[1]())
            repeats = 1 if first[0] == "memory" else options.repeats
            runs = [[_figure(*each) for each in sides] for _ in range(repeats)]
        a, b = map(min, zip(*runs, strict=True))
        missed |= a / b > target
        verdict = f"{target:.3g}{', missed' if a / b > target else ''}"
        print(f"| {title} | {a:.3g} | {b:.3g} | {a / b:.3g} | {verdict} |", flush=True)
    return int(missed)


if __name__ == "__main__":
    if sys.argv[1:2] != ["-"]:
        raise SystemExit(main())
    _trial(*sys.argv[2:])
