"""`json_schema` describes `to_dict`, for messages, parts and `Vorgang`s."""

import copy
import json
from dataclasses import is_dataclass
from importlib import import_module

import pytest
from jsonschema import Draft202012Validator

import edi_energy
from edi_energy.fv2610 import p13025, p55001
from edi_energy.remadv.v2_9e import Remadv, Rueckmeldung
from ediwire._json.dates import date_to_data
from ediwire._json.schema import _date
from ediwire.dates import FORMATS
from support.corpus import ROOT, message_files, needs_corpus
from support.vorgaenge import anmeldung

GENERATED = ROOT / "generated"
USE_CASES = [
    ".".join(path.relative_to(GENERATED).with_suffix("").parts)
    for path in sorted(GENERATED.glob("edi_energy/*/ahb_*/[a-z]*.py"))
]


def validator(cls):
    return Draft202012Validator(cls.json_schema())


@pytest.fixture
def avis():
    return edi_energy.read(ROOT / "examples/avis.edi").messages[0]


def test_the_schema_has_codes_labels_formats_limits_and_descriptions():
    schema = Remadv.json_schema()
    Draft202012Validator.check_schema(schema)
    assert json.loads(json.dumps(schema)) == Remadv.json_schema()
    own = schema["properties"]
    assert own["dokumentennummer"]["maxLength"] == 35
    assert "DE1004" in own["dokumentennummer"]["description"]
    assert own["dokumentendatum"]["format"] == "date-time"
    assert (own["rueckmeldung"]["minItems"], own["rueckmeldung"]["maxItems"]) == (1, 999999)
    assert own["waehrung"]["default"] == "EUR"
    assert "summenbetrag" in schema["required"] and "reference" not in schema["required"]
    codes = schema["$defs"]["edi_energy-remadv-v2_9e-Dokumentenart"]
    assert (codes["enum"][1], codes["x-enum-descriptions"][1]) == ("481", "Zahlungsavis")


@pytest.mark.parametrize(
    "change",
    [
        {"dokumentenart": "999"},
        {"dokumentennummer": "x" * 36},
        {"dokumentennummer": ""},
        {"dokumentennummer": "€"},
        {"dokumentendatum": "2026-11-24T10:12:30+00:00"},
        {"dokumentendatum": "2026-11-24T10:12:00"},
        {"summenbetrag": 1.5},
        {"summenbetrag": "1,5"},
        {"summenbetrag": "1" * 30 + "." + "1" * 6},
        {"rueckmeldung": []},
        {"rueckmeldung": [{}]},
        {"type": "INVOIC"},
        {"surplus": 1},
    ],
    ids=str,
)
def test_schema_and_from_dict_refuse_the_same(avis, change):
    assert validator(Remadv).is_valid(avis.to_dict())
    assert not validator(Remadv).is_valid(avis.to_dict() | change)
    with pytest.raises(edi_energy.ParseError):
        Remadv.from_dict(avis.to_dict() | change)


def test_every_date_format_has_its_schema():
    texts = {"102": "20240229", "104": "05010604", "106": "0228", "401": "0615", "406": "+0100"}
    texts |= {"203": "202402291200", "204": "20161231235960", "501": "08001630", "602": "2024"}
    texts |= {"303": "202402291200-00", "304": "20240229120059+01", "610": "202402"}
    texts |= {"719": "202402291200202403011200", "Z01": "03MQ"}
    for code in FORMATS:
        check = Draft202012Validator(_date(code))
        assert check.is_valid(date_to_data(texts.get(code, "12"), code)), code
        assert not check.is_valid("2024-13"), code


def spoiled(data):
    """Copies with one fault each, in the last and deepest object."""
    for fault in ("surplus", "type"):
        result = inner = copy.deepcopy(data)
        while True:
            below = [v[-1] if isinstance(v, list) else v for v in inner.values()]
            if not (objects := [value for value in below if isinstance(value, dict) and value]):
                break
            inner = objects[-1]
        inner[next(iter(inner)) if fault == "type" else "surplus"] = 1.5
        yield result


def check_corpus(largest):
    validators, count = {}, 0
    for path in message_files():
        if not path.is_file() or path.stat().st_size > largest:
            continue
        for message in edi_energy.read(path, strict=False).messages:
            if isinstance(message, edi_energy.Unparsed):
                continue
            cls, data = type(message), message.to_dict()
            check = validators.get(cls) or validators.setdefault(cls, validator(cls))
            errors = [error.message[:200] for error in check.iter_errors(data)]
            assert not errors or message.validate(), (path, errors)
            if not errors and path.stat().st_size < 5000:
                assert not any(map(check.is_valid, spoiled(data))), path
            count += not errors
    print(count, "valid messages of", len(validators), "classes")
    assert count > 100


@needs_corpus
def test_real_messages_are_valid_and_spoiled_ones_are_not():
    check_corpus(largest=5000)


@needs_corpus
@pytest.mark.slow
def test_large_real_messages_too():
    check_corpus(largest=float("inf"))


def test_a_part_of_a_message(avis):
    part = avis.rueckmeldung[0]
    data = part.to_dict()
    assert data == avis.to_dict()["rueckmeldung"][0]
    assert Rueckmeldung.from_dict(data) == part
    assert validator(Rueckmeldung).is_valid(data)
    with pytest.raises(edi_energy.ParseError) as caught:
        Rueckmeldung.from_dict(data | {"dokumentenart": "1"})
    assert [(f.code, f.path) for f in caught.value.findings] == [("invalid-code", "dokumentenart")]
    assert not Rueckmeldung.from_dict(
        data | {"dokumentenart": "1"}, strict=False
    ).dokumentenart.known


def test_a_class_that_all_guides_share():
    name = edi_energy.Name(name="Muster", titel="Dr.")
    assert edi_energy.Name.from_dict(name.to_dict()) == name
    assert edi_energy.Name.json_schema()["required"] == ["name"]


def test_a_vorgang_has_only_the_codes_and_fields_of_its_use_case():
    data = anmeldung().to_dict()
    assert data["beginn_zum"] == "2026-12-31T23:00:00+00:00"
    assert p55001.Vorgang.from_dict(data) == anmeldung()
    assert validator(p55001.Vorgang).is_valid(data)
    data["transaktionsgrund"]["transaktionsgrund"] = "Z33"
    data["kunde_des_lieferanten"][0]["name"]["name"] = "x" * 200
    del data["vorgangsnummer"]
    assert len(list(validator(p55001.Vorgang).iter_errors(data))) == 3
    with pytest.raises(edi_energy.ParseError) as caught:
        p55001.Vorgang.from_dict(data)
    assert [(f.code, f.path) for f in caught.value.findings] == [
        ("missing-element", "vorgangsnummer"),
        ("invalid-code", "transaktionsgrund.transaktionsgrund"),
        ("too-long", "kunde_des_lieferanten[0].name.name"),
    ]


def test_a_vorgang_that_cannot_be_stored_names_the_field():
    with pytest.raises(edi_energy.SerializeError, match="vorgangsnummer"):
        anmeldung(vorgangsnummer=4711).to_dict()


def test_number_and_date_of_a_whole_message_have_their_defaults():
    data = p13025.read(p13025.example())[0].to_dict()
    del data["dokumentennummer"], data["nachrichtendatum"]
    assert p13025.Vorgang.from_dict(data).dokumentennummer


def check_use_cases(names):
    assert names
    for module in map(import_module, names):
        check = validator(module.Vorgang)
        for cls in (getattr(module, name) for name in module.__all__):
            if is_dataclass(cls):
                schema = cls.json_schema()
                for each in schema.get("anyOf", [schema]):
                    assert set(each["properties"]) == set(cls.__dataclass_fields__), cls
        for vorgang in module.read(module.example()) if hasattr(module, "example") else ():
            check.validate(vorgang.to_dict())
            assert module.Vorgang.from_dict(vorgang.to_dict()) == vorgang, module


def test_the_examples_of_some_use_cases():
    check_use_cases(USE_CASES[::25])


@pytest.mark.slow
def test_the_examples_of_all_use_cases():
    check_use_cases(USE_CASES)
