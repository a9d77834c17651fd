"""The `example` command."""

import json

import pytest

import edi_energy
from edi_energy import fv2610
from ediwire.command import run


@pytest.fixture
def example(capsysbinary):
    def call(*arguments):
        status = run(edi_energy._catalog, ["example", "--format-version", "fv2610", *arguments])
        out, error = capsysbinary.readouterr()
        return status, out, error.decode()

    return call


@pytest.mark.parametrize(
    "name", ["55001", "13025", "13006", "31002", "fehlermeldung", "empfangsbestaetigung"]
)
def test_all_three_forms_give_the_modules_example(example, name):
    module = getattr(fv2610, f"p{name}" if name.isdigit() else name)
    (message,) = edi_energy.parse(example(name)[1]).messages
    (data,) = json.loads(example(name, "--json")[1])["messages"]
    program = {}
    exec(example(name, "--python")[1], program)
    for each in (message, type(message).from_dict(data), program["message"]):
        assert module.read(each) == module.read(module.example()) != []


def test_the_program_names_listed_codes_and_marks_placeholders(example):
    program = example("55012", "--python")[1].decode()
    assert "from edi_energy.fv2610 import ebd, p55012\n" in program
    assert "=ebd.E_0624.A43,  # Fristüberschreitung\n" in program
    exec(program, {})
    assert b"=konfigurationen.Produkt.BILANZKREIS" in example("55001", "--python")[1]
    assert b'="A01",  # a placeholder' in example("25006", "--python")[1]
    assert b'-BK---1",  # a placeholder' in example("55001", "--python")[1]


def test_the_list_can_be_searched(example):
    assert len(example("--list")[1].splitlines()) > 480
    assert example("--list", "55001")[1] == b"UTILMD  55001  Anmeldung verb. MaLo\n"


@pytest.mark.parametrize(
    ("arguments", "hint"),
    [
        (["5500"], "did you mean 55001"),
        (["APERAK"], "anerkennungsmeldung, fehlermeldung"),
        ([], "--list shows all"),
        (["55001", "--format-version", "FV1999"], "no use cases for FV1999, only for FV26"),
        (["55001", "--format-version", "FV2604"], "has no module in that format version"),
    ],
)
def test_a_wrong_call_gets_a_hint(example, arguments, hint):
    status, out, error = example(*arguments)
    assert (status, out) == (2, b"") and hint in error
