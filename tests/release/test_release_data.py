"""The trees, code lists, pairs and deadlines of a release that has them work with today's code."""

import json
import pickle
import shutil
from datetime import UTC, date, datetime
from importlib import import_module

import pytest

import edi_energy
from edi_energy.code_lists import ebd_4_3
from edi_energy.utilmd.ahb_s2_2 import p55001, p55003
from miggen.ahb import sentences
from miggen.base import deadlines, jsonfile, traits
from miggen.base.kinds import load_model
from miggen.ebd import labels
from miggen.plan import listed_names

from .contents import lost


@pytest.fixture
def stored(release):
    if release.name in ("v0_1_0", "v0_2_0"):
        pytest.skip("releases before 0.3.0 have no trees, lists, pairs or deadlines")
    return release / "stored"


@pytest.fixture
def data(stored, tmp_path):
    shutil.unpack_archive(stored / "release-data.zip", tmp_path)
    return tmp_path


def lost_in(path, record):
    return lost(json.loads(path.read_bytes()), json.loads(jsonfile.compact_json(record)))


def test_the_models_open_whole(data):
    models = {path: load_model(path) for path in data.glob("*/*.json")}
    assert len({model.kind for model in models.values()}) == 7
    assert [line for path, model in models.items() for line in lost_in(path, model)] == []


@pytest.mark.parametrize(
    ("module", "record"),
    [
        (deadlines, deadlines.DeadlinesFile),
        (labels, labels.LabelsFile),
        (listed_names, listed_names.Ledger),
        (sentences, sentences.SentencesFile),
        (traits, traits.TraitsFile),
    ],
)
def test_the_other_files_open_whole(data, module, record):
    path = data / module.FILE_NAME
    assert lost_in(path, jsonfile.load(path, record, module.FORMAT, "a stored file")) == []


def test_a_stored_answer_can_be_sent(stored):
    answer = pickle.loads((stored / "answer.pickle").read_bytes())
    (transaction,) = p55003.message(answer, reply_to=p55001.example()).transactions
    assert transaction.answer_codes[0] is ebd_4_3.E_0622.A02
    assert pickle.loads((stored / "codes.pickle").read_bytes())[0] is ebd_4_3.E_0624.A35


def test_its_real_modules_pay_an_invoice_and_know_codes_and_days(stored, monkeypatch):
    monkeypatch.syspath_prepend(stored / "shipped.zip")
    shipped = import_module(f"shipped_{stored.parent.name}")
    billing = import_module(f"{shipped.__name__}.invoic.ahb_1_0b.p31002")
    paying = import_module(f"{shipped.__name__}.fv2610.p33001")
    invoice = billing.example()
    payment = paying.message(paying.answer(billing.read(invoice)), reply_to=invoice)
    assert payment.transactions[0].references == (invoice.document_number,)
    assert shipped.check_amounts(payment) == []
    code = shipped.answer_code("E_0624", "A35", on=datetime(2026, 12, 1, tzinfo=UTC))
    assert (code.cluster, type(code).__module__[:8]) == ("Ablehnung", "shipped_")
    assert isinstance(code, edi_energy.AnswerCode)
    assert shipped.add_working_days(date(2026, 12, 23), 1) == date(2026, 12, 28)
