"""Writing into a folder replaces nothing, and writes all files or none."""

import errno
import os
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime
from threading import Barrier

import pytest

from edi_energy import Interchange, SerializeError
from edi_energy.remadv import v2_9
from ediwire._files.whole_files import add_files
from ediwire.interchange import write_all
from support.message_files import remadv


def avis(reference):
    message = v2_9.Remadv.from_edifact(remadv())
    created = datetime(2024, 2, 2, tzinfo=UTC)
    return Interchange(messages=[message], reference=reference, created=created)


@pytest.fixture(params=["hard links", "no hard links"])
def folder(request, tmp_path, monkeypatch):
    def refuse(*_):
        raise OSError(errno.EPERM, "not supported")

    if request.param == "no hard links":
        monkeypatch.setattr(os, "link", refuse)
    return tmp_path


@pytest.mark.parametrize("compress", [False, True])
def test_references_that_share_a_name_do_not_replace_each_other(folder, compress):
    path = avis("AV/1").write(folder, compress=compress)
    with pytest.raises(FileExistsError, match="its own reference") as caught:
        avis("AV-1").write(folder, compress=compress)
    assert caught.value.filename == str(path)
    assert avis("AV/1").write(folder, compress=compress) == path
    assert list(folder.iterdir()) == [path]
    assert path.read_bytes() == avis("AV/1").to_bytes(compress=compress)


def test_of_writers_at_the_same_time_one_wins(folder):
    ready = Barrier(4)

    def write(content):
        def blocks():
            yield content
            ready.wait(10)

        try:
            add_files([(folder / "a.txt", blocks())])
        except FileExistsError:
            return None
        return content

    with ThreadPoolExecutor(4) as pool:
        winners = list(filter(None, pool.map(write, [b"1", b"2", b"3", b"4"])))
    assert [path.read_bytes() for path in folder.iterdir()] == winners


def test_several_files_are_written_all_or_none(folder):
    old = avis("OLD").write(folder)
    with pytest.raises(SerializeError):
        write_all([avis("A"), avis("OLD"), avis("lower")], folder)
    with pytest.raises(FileExistsError):
        write_all([avis("A"), avis("OLD"), avis("B/1"), avis("B-1")], folder)
    assert list(folder.iterdir()) == [old]
    paths = write_all([avis("A"), avis("OLD")], folder)
    assert sorted(folder.iterdir()) == paths


def test_a_link_to_nowhere_keeps_its_name(folder):
    (folder / avis("A").file_name).symlink_to(folder / "nowhere")
    with pytest.raises(FileExistsError):
        avis("A").write(folder)
    assert not (folder / "nowhere").exists()
