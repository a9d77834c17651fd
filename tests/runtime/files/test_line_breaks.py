"""Writing with one segment per line."""

import gzip
import subprocess
import sys

import pytest

import edi_energy
from support.corpus import ROOT
from support.message_files import file_of, remadv

AVIS = ROOT / "tests" / "docs" / "files" / "avis.edi"


@pytest.mark.parametrize("characters", [":+.? '", "|*,\\ ~", ":+.? \n", ":+.'? "])
@pytest.mark.parametrize("number", ["A'B", "A?", "A?'~\\", "'"])
def test_each_segment_has_one_line_and_reads_back_equal(characters, number):
    interchange = edi_energy.parse(file_of(remadv()))
    interchange.syntax = edi_energy.Syntax(*characters, declared=True)
    interchange.messages[0].dokumentennummer = number
    plain, broken = interchange.to_bytes(), interchange.to_bytes(line_breaks=True)
    lines = broken.splitlines()
    assert [line[:3] for line in lines[:4]] == [b"UNA", b"UNB", b"UNH", b"BGM"]
    assert len(lines) == 3 + int(lines[-2].split(characters[1].encode())[1])
    assert broken.replace(b"\n", b"") == plain.replace(b"\n", b"")
    assert edi_energy.parse(broken) == interchange


def test_message_file_and_folder(tmp_path):
    interchange = edi_energy.read(AVIS)
    (message,) = interchange.messages
    text, data = message.to_edifact(line_breaks=True), interchange.to_bytes(line_breaks=True)
    assert text == message.to_edifact().replace("'", "'\n")
    assert type(message).from_edifact(text) == message
    assert b"\n" not in interchange.to_bytes()
    assert interchange.write(tmp_path, line_breaks=True).read_bytes() == data
    packed = interchange.write(tmp_path / "a.gz", line_breaks=True)
    assert gzip.decompress(packed.read_bytes()) == data


def test_commands(tmp_path):
    def run(*arguments, given=None):
        command = [sys.executable, "-m", "edi_energy", *map(str, arguments)]
        return subprocess.run(command, input=given, capture_output=True).stdout

    faulty = tmp_path / "faulty.edi"
    faulty.write_bytes(AVIS.read_bytes().replace(b"UNZ+1", b"UNZ+2"))
    run("respond", faulty, "--line-breaks", "--out", tmp_path / "out")
    (answer,) = (tmp_path / "out").iterdir()
    for data in (
        answer.read_bytes(),
        run("contrl", AVIS, "--line-breaks"),
        run("edifact", "-", "--line-breaks", given=run("json", AVIS)),
    ):
        assert data.count(b"'\n") == data.count(b"'") > 4
