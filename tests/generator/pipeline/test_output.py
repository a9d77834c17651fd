import json
import os

import pytest

from miggen.errors import MiggenError
from miggen.pipeline import manifest, output
from miggen.pipeline.cache import Cache, digest
from support.command import snapshot


@pytest.fixture
def changes(tmp_path):
    (tmp_path / "gone").mkdir()
    (tmp_path / "gone" / "old.py").write_text("old")
    (tmp_path / "kept.py").write_text("before")
    return {
        tmp_path / "gone" / "old.py": None,
        tmp_path / "new" / "deep" / "a.py": b"a",
        tmp_path / "kept.py": b"after",
        tmp_path / "z.py": b"z",
    }


def test_commit_writes_removes_and_leaves_nothing_else(tmp_path, changes):
    output.commit(changes)
    found = {name: entry and entry[0] for name, entry in snapshot(tmp_path).items()}
    assert found == {
        "kept.py": b"after",
        "new": False,
        "new/deep": False,
        "new/deep/a.py": b"a",
        "z.py": b"z",
    }


@pytest.mark.parametrize("failing", range(3))
@pytest.mark.parametrize(
    ("failure", "raised"),
    [(KeyboardInterrupt(), KeyboardInterrupt), (OSError(28, "No space left"), MiggenError)],
)
def test_a_failure_between_two_renames_undoes_all(
    tmp_path, changes, monkeypatch, failing, failure, raised
):
    before, rename, calls = snapshot(tmp_path), os.replace, iter(range(99))

    def replace(source, target):
        if next(calls) == failing:
            raise failure
        rename(source, target)

    monkeypatch.setattr(os, "replace", replace)
    with pytest.raises(raised):
        output.commit(changes)
    assert snapshot(tmp_path) == before


def test_a_file_in_place_of_a_folder_changes_nothing(tmp_path, changes):
    before = snapshot(tmp_path)
    with pytest.raises(MiggenError, match=r"cannot write .*b\.py: .*nothing was changed"):
        output.commit({**changes, tmp_path / "kept.py" / "b.py": b"b"})
    assert snapshot(tmp_path) == before


@pytest.mark.parametrize("name", ["../outside.py", "/outside.py", "..\\outside.py", "C:x", "", 1])
def test_the_list_of_our_files_cannot_point_outside(tmp_path, name):
    (tmp_path / "miggen.json").write_text(json.dumps({"format": 1, "files": [name]}))
    with pytest.raises(MiggenError, match="not miggen's list"):
        manifest.changes_to(tmp_path, {})


def test_a_list_of_a_later_format_is_refused(tmp_path):
    (tmp_path / "miggen.json").write_text('{"format": 2}')
    with pytest.raises(MiggenError, match="has format 2"):
        manifest.changes_to(tmp_path, {})


def test_a_damaged_cache_entry_is_a_miss(tmp_path):
    cache = Cache(tmp_path)
    cache.put("key", "value")
    assert cache.get("key", str) == "value"
    entry = tmp_path / "key.miggen"
    entry.write_bytes(entry.read_bytes().replace(b"value", b"vaIue"))
    assert cache.get("key", str) is None


def test_trimming_drops_the_entries_used_longest_ago_and_only_entries(tmp_path):
    cache = Cache(tmp_path)
    (tmp_path / "notes.txt").write_text("x" * 9000)
    for age, key in enumerate("abc"):
        cache.put(key, "x" * 1000)
        os.utime(tmp_path / f"{key}.miggen", (age, age))
    cache.get("a", str)
    cache.trim(2500)
    assert sorted(path.stem for path in tmp_path.iterdir()) == ["a", "c", "notes"]


def test_digest_tells_where_its_parts_end():
    assert digest("ab", "c") != digest("a", "bc")
