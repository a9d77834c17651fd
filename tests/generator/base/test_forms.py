"""The table of file forms, and the readers that each entry stands for."""

import sys
from importlib import import_module
from types import SimpleNamespace

import pytest

from miggen.base.forms import FORMS, FileForm
from miggen.documents.cover import Cover
from miggen.errors import MiggenError
from miggen.mig import store
from miggen.mig.extract import extract
from miggen.mig.finish import from_reading
from miggen.mig.rows import Reading
from support.guide_files import extraction, rows


@pytest.mark.parametrize("key", FORMS)
def test_each_form_has_its_three_readers(key):
    assert callable(import_module(f"miggen.documents.covers.{key}").cover_of)
    if key != "xlsx":  # No MIG or AHB comes in it.
        assert callable(import_module(f"miggen.mig.read.{key}").extract)
        assert callable(import_module(f"miggen.ahb.read.{key}").read)


def test_a_new_form_is_its_readers_and_one_entry(tmp_path, monkeypatch):
    cover = Cover("mig", "PROBEN", "1.0a", "2025-04-01", "Probe")
    covers = SimpleNamespace(cover_of=lambda path: cover)
    reader = SimpleNamespace(extract=lambda doc, *_: from_reading(doc.identity, Reading(rows())))
    monkeypatch.setitem(sys.modules, "miggen.documents.covers.rtf", covers)
    monkeypatch.setitem(sys.modules, "miggen.mig.read.rtf", reader)
    monkeypatch.setitem(FORMS, "rtf", FileForm("RTF", 1, lambda _, text: text.startswith("{\\rtf")))
    path = tmp_path / "guide"
    path.write_text("{\\rtf1}")
    guide = store.loads(store.dumps(extract(path).guide))
    assert (guide.source.form, guide.children) == ("rtf", extraction().guide.children)


def test_a_model_of_an_unknown_form_is_refused():
    text = store.dumps(extraction().guide).replace('"form": "docx"', '"form": "rtf"')
    with pytest.raises(MiggenError, match=r"found 'rtf' - at `\$\.source`"):
        store.loads(text)
