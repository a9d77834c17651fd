"""Writes what a user of one release has on disk, with that release's own code.

    PYTHONPATH=R/generator:R/runtime:R/generated python tests/release/store_release.py FOLDER

R is a checkout of the release. To pin another release, make a folder with its version as name,
copy `inputs/` from the last one, teach this script what the release can newly store, and run it.
The tests find the folder themselves. The folder of a release is never written again.
"""

import hashlib
import json
import lzma
import pickle
import re
import shutil
import subprocess
import sys
import zipfile
from datetime import UTC, datetime, time
from importlib import import_module
from pathlib import Path

from contents import contents
from surface import described, flags, generated_names

import edi_energy
from edi_energy.fv2610 import ebd, konfigurationen, p13025, p31002, p33001, p55001, p55003
from miggen.base.kinds import KINDS
from miggen.base.resources import data_folder

# What generated code and pickles name, beyond the exports of a package.
RUNTIME = {
    "ahb.logic": "And Clause One Or Package Then",
    "ahb.predicates": "All Any Compare DayStart Extreme Field If Link Not Ordinal Party Past Path"
    " Present Read Repeat Span Step Uniform Unknown Value",
    "ahb.rules": "Condition Element Group Handbook SUFFIX Segment UseCase",
    "api": "FrontDoor",
    "catalog": "Catalog CatalogEntry",
    "codes": "lenient_code",
    "command": "run",
    "dates": "as_datetime",
    "fast": "Dates Mismatch Number Pattern by_code each expect get_text get_texts is_set new once"
    " optional padded put_code put_count put_number put_text reads_furthest trimmed unless unused",
    "layout": "Bundle GroupLayout Moment Repeat SegmentLayout Slot",
    "record": "Record",
    "use_cases": "Answer Part UseCase new_document_number now",
}
COMMANDS = {
    "miggen": "build conditions diff docs extract generate import-ebd sync table",
    "edi_energy": "anonymise aperak check contrl csv edifact example json mscons respond show",
}


def run(*arguments):
    command = [sys.executable, "-m", *map(str, arguments)]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout


def write_json(path, data):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(json.dumps(data, indent=1, ensure_ascii=False).encode() + b"\n")


def write_corrections(folder):
    def write(name, guide, place, old, new):
        sha256 = hashlib.sha256((folder / "inputs" / guide).read_bytes()).hexdigest()
        correction = {"place": place, "old": old, "new": new, "reason": "Made up.", "page": 4}
        data = {"format": 1, "source": guide, "sha256": sha256, "corrections": [correction]}
        write_json(folder / "extracted/wetter/corrections" / name, data)

    write("mig.json", "WETTER_1.0.pdf", "Nr 8 1.1 code Z01 label", "Lufttemperatur", "Temperatur")
    write("ahb.json", "WETTER_AHB.md", "line 44", "[921]", "[912]")


def build_package(folder, package):
    """Builds twice, with a name changed in the ledger in between."""
    guides = [folder / "inputs/WETTER_1.0.pdf", folder / "inputs/WETTER_AHB.md"]
    options = ["--extracted", folder / "extracted", "--out", folder, "--package", package]
    run("miggen", "build", *guides, *options, "--no-cache", "--use-cases")
    ledger = folder / "extracted/wetter/names.json"
    ledger.write_bytes(ledger.read_bytes().replace(b'"stationskennung"', b'"station_id"'))
    run("miggen", "generate", *options, "--no-cache", "--allow-breaking")


def write_diff(folder):
    model = folder / "extracted/wetter/1.0.json"
    changed = folder / "stored/changed-model.json"
    changed.parent.mkdir(exist_ok=True)
    changed.write_bytes(model.read_bytes().replace(b'"D54"', b'"D55"'))
    options = ["--format", "json", "--extracted", folder / "extracted"]
    (folder / "stored/diff.json").write_bytes(run("miggen", "diff", model, changed, *options))
    (folder / "stored/table.csv").write_bytes(run("miggen", "table", model))


def write_shipped_data(folder):
    """The calendar as `miggen sync` keeps it, and a user's own extract of code lists."""
    shutil.copy(data_folder("extracted") / "calendar.json", folder / "stored/calendar.json")
    edition = {"document": "OBIS", "edition": "1", "credit": "", "lists": {"OBIS 4": ["7-b:3.0.0"]}}
    (folder / "stored/code_lists.json").write_text(json.dumps({"format": 1, "editions": [edition]}))


def write_release_data(folder):
    """The trees, lists and overview, and the files of data that belong to no single guide."""
    source = data_folder("extracted")
    folders = [kind.folder for kind in KINDS.values() if not kind.per_type]
    paths = [*source.glob("*.json"), *(p for f in folders for p in (source / f).rglob("*.json"))]
    with zipfile.ZipFile(folder / "stored/release-data.zip", "w") as archive:
        for path in sorted(paths):
            name = path.relative_to(source).as_posix()
            archive.writestr(zipfile.ZipInfo(name), path.read_bytes(), zipfile.ZIP_DEFLATED)


def raised(function, *arguments):
    try:
        function(*arguments)
    except edi_energy.EdifactError as error:
        return error
    raise AssertionError(f"{function} raised nothing")


def objects(inputs, wetter):
    """One of everything that a program may hand to another process, or keep."""
    e = edi_energy
    report, avis = (inputs / "wetter.edi").read_bytes(), (inputs / "avis.edi").read_bytes()
    invalid = e.parse(avis).messages[0]
    invalid.dokumentennummer = "x" * 99
    too_exact = wetter.parse(report.replace(b"21.4", b"21.45")).messages[0]
    moment = datetime(2024, 1, 1)
    return {
        "wetter": wetter.parse(report),
        "remadv": e.parse(avis),
        "mscons": e.read(inputs / "mscons.edi"),
        "contrl": e.contrl_for(avis, reference="C1", created=moment.replace(tzinfo=UTC)),
        "lenient_wetter": wetter.parse(report.replace(b"CEL", b"KEL"), strict=False),
        "lenient_remadv": e.parse(avis.replace(b"DOC+380", b"DOC+999"), strict=False),
        "unparsed": e.parse(report, strict=False),
        "parse_error": raised(e.read, inputs / "faulty.edi"),
        "serialize_error": raised(invalid.to_edifact),
        "edifact_error": raised(e.message_class, "WETTER"),
        "ahb_findings": too_exact.check_ahb(use_case="90001"),
        "meter_values": list(e.meter_values(e.read(inputs / "mscons.edi"))),
        "values": [
            e.MonthDay(2, 29),
            e.YearMonth(2024, 2),
            e.WeekRange(1, 2, 3, 4),
            e.TimeRange(time(6), time(22)),
            e.Period(moment, moment.replace(month=2)),
            e.Duration(3, "months"),
            e.NoticePeriod(3, "M", "Q"),
            e.LeapSecond(2016, 12, 31, 23, 59, 59, tzinfo=UTC),
            e.Name(name="Muster GmbH", zusatz="Netz"),
            e.Strasse(name="Hauptstraße", hausnummer="1"),
            e.Limits(findings=7),
        ],
    }


def market_objects():
    """The same for use cases, answers and load profiles."""
    e = edi_energy
    now = datetime(2026, 12, 1, tzinfo=UTC)
    request = p55001.example()
    sent = e.Interchange(messages=[request], reference="R1", created=now).to_bytes()
    refused = e.respond(sent.replace(b"BGM+E01", b"BGM+E02"), now=now)
    invoice = p31002.example()
    invoice.rechnungspositionen[0].positionsnettobetrag += 7
    return {
        "codes": [ebd.E_0624.A35, ebd.G_0011.E13, konfigurationen.Produkt.BILANZKREIS],
        "unknown_code": e.answer_code("E_0624", "A77", on=now, strict=False),
        "answer": p55003.answer(p55001.read(request)[0], code=ebd.E_0622.A02, vorgangsnummer="A1"),
        "amount_findings": e.check_amounts(invoice),
        "vorgang": p55001.read(request)[0],
        "body_as_vorgang": p33001.read(p33001.example())[0],
        "transaction": request.transactions[0],
        "response": e.respond(sent, now=now),
        "refusal": refused,
        "feedback": e.read_answer(refused.answers[0].to_bytes(), sent=sent),
        "meter_table": e.meter_table([p13025.example()]),
        "format_version": e.format_version(now),
    }


def used_by_generated_code():
    """The names that the shipped package takes from the runtime, beside those in `RUNTIME`."""
    for path in Path(edi_energy.__file__).parent.rglob("*.py"):
        text = path.read_text("utf-8")
        for module, names in re.findall(r"^ *from (ediwire\S*) import (\([^)]*|.*)", text, re.M):
            if module != "ediwire.ahb":
                yield from (f"{module}.{name}" for name in re.findall(r"(?:^|[,(])\s*(\w+)", names))
        if path.stem.endswith("_ahb"):
            yield from (f"ediwire.ahb.predicates.{n}" for n in re.findall(r"\bp\.(\w+)\(", text))


def write_surface(folder):
    """One line for each name and each command."""
    names = {path: described(path, members=False) for path in set(used_by_generated_code())}
    for name in edi_energy.__all__:
        names[f"edi_energy.{name}"] = described(f"edi_energy.{name}", members=True)
        if isinstance(value := getattr(edi_energy, name), type):
            path = f"{value.__module__}.{name}"
            names[path] = described(path, members=False)
    for module, listed in RUNTIME.items():
        for path in (f"ediwire.{module}.{name}" for name in listed.split()):
            names[path] = described(path, members=module in ("api", "fast", "use_cases"))
    for program in COMMANDS:
        names[f"{program}.__main__.main"] = described(f"{program}.__main__.main", members=False)
    commands = {
        f"{program} {command}".strip(): flags(program, command)
        for program, listed in COMMANDS.items()
        for command in ["", *listed.split()]
    }
    for file, data in [("surface.json", names), ("flags.json", commands)]:
        assert None not in data.values()
        lines = (f"{json.dumps(key)}: {json.dumps(data[key])}" for key in sorted(data))
        (folder / "stored" / file).write_bytes(("{\n" + ",\n".join(lines) + "\n}\n").encode())
    modules = [f"edi_energy.{entry.module}" for entry in edi_energy._catalog.entries]
    root = Path(edi_energy.__file__).parent
    for path in sorted([*root.glob("*/ahb_*/[a-z]*.py"), *root.glob("code_lists/[a-z]*.py")]):
        modules.append(".".join(path.relative_to(root.parent).with_suffix("").parts))
    packed = lzma.compress(json.dumps({name: generated_names(name) for name in modules}).encode())
    (folder / "stored/generated-names.json.xz").write_bytes(packed)


def write_shipped_modules(folder):
    """Real modules of messages, rules and use cases: they use more runtime than the sample."""
    source = Path(edi_energy.__file__).parent
    patterns = ["_*.py", "*/__init__.py", "mscons/v2_4c*.py", "remadv/v2_9*.py"]
    patterns += ["remadv/ahb_*/*.py", "fv2610/p3300*.py", "aperak/v2_2*.py", "contrl/v*.py"]
    patterns += ["code_lists/[a-z]*.py", "invoic/v2_8e*.py", "invoic/ahb_1_0b/*.py"]
    with zipfile.ZipFile(folder / "stored/shipped.zip", "w") as archive:
        for path in sorted(path for pattern in patterns for path in source.glob(pattern)):
            name = f"shipped_{folder.name}/{path.relative_to(source).as_posix()}"
            archive.writestr(zipfile.ZipInfo(name), path.read_bytes(), zipfile.ZIP_DEFLATED)


def main(folder):
    package, stored = f"wetter_{folder.name}", folder / "stored"
    write_corrections(folder)
    build_package(folder, package)
    write_diff(folder)
    write_surface(folder)
    write_shipped_modules(folder)
    write_shipped_data(folder)
    write_release_data(folder)
    sys.path.insert(0, str(folder))
    found = objects(folder / "inputs", import_module(package)) | market_objects()
    for name, value in found.items():
        (stored / f"{name}.pickle").write_bytes(pickle.dumps(value))
        write_json(stored / f"{name}.contents.json", contents(value))
    for name in ("wetter", "remadv", "mscons"):
        write_json(stored / f"{name}.dict.json", found[name].messages[0].to_dict())
    write_json(stored / "vorgang.dict.json", found["vorgang"].to_dict())
    for name, module in [("wetter", package), ("avis", "edi_energy"), ("mscons", "edi_energy")]:
        command = [sys.executable, "-m", module, "json", "-"]
        data = (folder / "inputs" / f"{name}.edi").read_bytes()
        done = subprocess.run(command, input=data, cwd=folder, check=True, stdout=subprocess.PIPE)
        (stored / f"{name}.file.json").write_bytes(done.stdout)


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
