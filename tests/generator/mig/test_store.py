import difflib

import pytest

from miggen.errors import MiggenError
from miggen.mig import store
from support.corpus import ROOT
from support.guide_files import extraction


def test_a_model_comes_back_as_it_was():
    guide = extraction(("Empfänger", '"""\\ <script>')).guide
    assert store.loads(store.dumps(guide)) == guide


def test_a_changed_code_changes_one_line():
    old, new = (store.dumps(x.guide) for x in (extraction(), extraction(("|MR|", "|DP|"))))
    changes = [line for line in difflib.ndiff(old.split("\n"), new.split("\n")) if line[0] in "+-"]
    assert [line.split()[2] for line in changes] == ['"MR",', '"DP",']


def test_prose_is_stripped_and_labels_stay():
    guide = extraction().guide
    whole, bare = store.dumps(guide), store.dumps(store.without_prose(guide))
    for prose in ("Gilt für Strom", "Wer die Nachricht", "NAD+MS", "ISO 3166"):
        assert prose in whole and prose not in bare
    assert '"label": "MP-ID"' in bare


@pytest.mark.parametrize(
    ("content", "cause"),
    [('{"format": 99}', "has format 99"), ('{"format": 1', "not a model"), ("{}", "not a model")],
)
def test_another_format_or_damage_is_a_clear_error(tmp_path, content, cause):
    (tmp_path / "1.0.json").write_text(content)
    with pytest.raises(MiggenError, match=rf"1\.0\.json: .*{cause}"):
        store.load(tmp_path / "1.0.json")


def test_the_shipped_models_are_in_place_canonical_and_without_prose():
    paths = store.model_paths(ROOT / "extracted")
    assert paths
    for path in paths:
        guide = store.load(path)
        assert store.model_path(ROOT / "extracted", guide) == path
        assert store.dumps(store.without_prose(guide)) == path.read_text(encoding="utf-8")
