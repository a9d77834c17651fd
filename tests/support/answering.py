"""Answers the example of a request, with as little as possible from the example of its answer."""

import dataclasses
import inspect
import pkgutil
import re
from datetime import date
from importlib import import_module
from itertools import product
from typing import NamedTuple
from unittest import mock

import edi_energy

_EARLIER = "DOK0000"
"""The number by which an example refers to an earlier message."""


class Answered(NamedTuple):
    request: object
    """The message, as it was received."""
    reply: object
    """The message, read from its bytes."""
    given: set
    """The arguments of `answer` besides `code`."""
    header: set
    """The values for the header that `message` was given."""


def use_case(key, fv="fv2610"):
    return import_module(f"edi_energy.{fv}.p{key}")


def pairs_of(fv):
    """Those of which the format version has both modules."""
    folder = import_module(f"edi_energy.{fv}").__path__
    keys = [each.name[1:] for each in pkgutil.iter_modules(folder) if each.name[1:].isdigit()]
    return [(q, a) for a in keys for q in use_case(a, fv).REQUESTS if q in keys]


def received(message, **options):
    return edi_energy.parse(
        edi_energy.Interchange(messages=[message], **options).to_bytes()
    ).messages[0]


def answered(request_key, answer_key, fv="fv2610"):
    """The first attempt that passes the sender's check. Each gives more than the one before."""
    asking, answering = use_case(request_key, fv), use_case(answer_key, fv)
    request = received(asking.example())
    vorgang = asking.read(request)[0]
    with mock.patch.object(answering, "message", wraps=answering.message) as message:
        sample = answering.example()
    values, header = dict(_values_in(message.call_args.args[0])), message.call_args.kwargs
    values |= _other_values(request_key, answer_key)
    parameters = dict(list(inspect.signature(answering.answer).parameters.items())[1:])
    codes = list(_codes(answering, sample, parameters.pop("code", None)))
    required = {name for name, each in parameters.items() if each.default is each.empty}
    more = required | {
        name for name in parameters if values.get(name) and not _is_filled_in(name, values[name])
    }
    own = {
        name: _referring_to(request, header[name])
        for name in header.keys() - {"sender", "recipient", "document_number", "created"}
        if header[name] != _EARLIER and name != "dokumentenart"
    }
    # A request for both sectors may have its example in the other one.
    parties = {"sender": sample.sender_id, "recipient": sample.recipient_id}
    dated = {"created": sample.created}
    errors = []
    attempts = product([{}, dated, dated | parties], [required, more], codes)
    for options, names, code in attempts:
        try:
            answer = answering.answer(vorgang, **code, **{name: values[name] for name in names})
            reply = answering.message(answer, reply_to=request, **own, **options)
        except (TypeError, edi_energy.SerializeError) as error:
            errors.append(error)
        else:
            return Answered(request, received(reply), names, set(own))
    raise ExceptionGroup("no attempt passed", errors[-len(codes) :])


def _other_values(request_key, answer_key):
    """For the answers whose example is about another case than that of the request."""
    match request_key, answer_key:
        case "15005", "17011":  # The example orders without an offer.
            return {
                "dokumentenart": None,
                "ausfuehrungsdatum": None,
                "marktlokation_messlokation_tranche_bzw_ressource": None,
                "erforderliches_produkt_der_messlokation": None,
                "referenz_nachrichtennummer": "ANFRAGE1",
                "startdatum_oder_zeitpunkt": date(2026, 12, 1),
                "endedatum_oder_zeitpunkt": date(2026, 12, 31),
            }
        case "44150", "44151":  # It has to repeat the data of the request.
            data = use_case(answer_key).DatenDerMarktlokation(bilanzkreis=["11XMUSTER-BK---1"])
            return {"daten_der_marktlokation": data}
        case "55195", "55196":  # The example adds an entry that the request lacks.
            module = use_case(request_key)
            entry = module.read(module.example())[0]
            names = "bilanzierungsbeginn daten_der_marktlokation obis_daten_der_marktlokation"
            return {name: _moved(getattr(entry, name), answer_key) for name in names.split()}
    return {}


def _moved(value, key):
    """An object of one use case as that of the same name in another."""
    if isinstance(value, list):
        return [_moved(each, key) for each in value]
    if not dataclasses.is_dataclass(value):
        return value
    cls = getattr(use_case(key), type(value).__name__)
    names = (each.name for each in dataclasses.fields(cls) if hasattr(value, each.name))
    return cls(**{name: _moved(getattr(value, name), key) for name in names})


def _codes(answering, sample, parameter):
    """The example's code, then two of each tree, since the request may tell which tree is due."""
    if parameter is None:
        yield {}
        return
    trees = re.findall(r"\w+", re.search(r'trees="(.*?)"', inspect.getsource(answering))[1])
    codes = (*sample.transactions[0].answer_codes, *answering.CODES)
    for tree in dict.fromkeys(code.tree for code in codes if code.tree in trees):
        for code in list(dict.fromkeys(code for code in codes if code.tree == tree))[:2]:
            yield {"code": {"1": code} if parameter.annotation.startswith("Mapping") else code}


def _referring_to(request, value):
    """The head of a list cites the request, and `message` takes that from its caller."""
    if not dataclasses.is_dataclass(value):
        return value
    names = (f.name for f in dataclasses.fields(value) if getattr(value, f.name) == _EARLIER)
    return dataclasses.replace(value, **dict.fromkeys(names, request.transactions[0].number))


def _values_in(part):
    """By name, and by `holder_name`. An outer value wins, unless it only holds one of its name."""
    fields = {each.name: getattr(part, each.name) for each in dataclasses.fields(part)}
    for name, value in fields.items():
        inner = value[0] if isinstance(value, list) and value else value
        if dataclasses.is_dataclass(inner):
            for key, each in _values_in(inner):
                yield from ((key, each), (f"{name}_{key}", each))
    for name, value in fields.items():
        if name != "transaktionsgrund" or not dataclasses.is_dataclass(value):
            yield name, value


def _is_filled_in(name, value):
    """The example's own number and date, and its reference, for which `answer` needs no help."""
    is_number = isinstance(value, str) and value.startswith(("VORGANG", "DOK"))
    return is_number or name in ("vorgangsnummer", "nachrichtendatum", "dokumentendatum")
