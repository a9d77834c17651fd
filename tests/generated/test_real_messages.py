"""The verdict on every real message: refused as `refused.tsv` says, or read and written back."""

import csv
import gzip
import json
import re
from collections import Counter
from datetime import datetime, timedelta, timezone
from decimal import Decimal
from pathlib import Path

import pytest

import edi_energy
from edi_energy.mscons import v2_2b
from support.corpus import message_files, needs_corpus

pytestmark = needs_corpus
FILES = message_files()


def pinned(path):
    with Path(__file__).with_name("refused.tsv").open(encoding="utf-8") as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    name = f"{path.parent.name}/{path.name}"
    return [(row["code"], int(row["segment"])) for row in rows if row["file"] == name]


def segments(data):
    """Each segment with its count, cut without the package's help and without trailing gaps."""
    data = gzip.decompress(data) if data[:2] == b"\x1f\x8b" else data
    try:
        text = data.decode("utf-8-sig")
    except UnicodeDecodeError:
        text = data.decode("latin-1")
    found = re.findall(r"(?:\?.|[^'?])+", re.sub(r"[\r\n]", "", text[text.index("UNH+") :]))
    tidy = (re.sub(r"(?<!\?):+(?=\+)|(?<!\?)[:+]+$", "", segment.strip()) for segment in found)
    return Counter(segment for segment in tidy if segment)


@pytest.mark.parametrize("path", FILES, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_verdict(path):
    if expected := pinned(path):
        with pytest.raises(edi_energy.ParseError) as refusal:
            edi_energy.read(path)
        errors = [finding for finding in refusal.value.findings if finding.severity == "error"]
        assert [(error.code, error.segment) for error in errors] == expected
        return
    interchange = edi_energy.read(path)
    written = interchange.to_bytes()

    assert segments(written) == segments(path.read_bytes())
    assert edi_energy.parse(written).messages == interchange.messages
    for message in interchange.messages[:3]:
        assert f"{message.message_type}_{message.version}" == path.parent.name
        stored = json.loads(json.dumps(message.to_dict()))
        assert type(message).from_dict(stored).to_edifact() == message.to_edifact()


def test_a_year_of_load_profile_under_the_founding_text():
    (path,) = message_files("MSCONS_2.2b/*")
    messages = edi_energy.read(path, expect=v2_2b.Mscons).messages
    rows = list(edi_energy.meter_values(messages))

    assert len(rows) == 365 * 96
    assert rows[0].start == datetime(2015, 1, 1, tzinfo=timezone(timedelta(hours=1)))
    assert [row.value for row in rows[:2]] == [Decimal("27.246"), Decimal("25.253")]
