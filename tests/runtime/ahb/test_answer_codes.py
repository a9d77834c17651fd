"""An answer carries a code of its tree, and of the cluster that its use case stands for."""

import re
from dataclasses import replace
from datetime import date, timedelta
from importlib import import_module
from pkgutil import iter_modules

import pytest

import edi_energy
from edi_energy import Facts, SerializeError, fv2610
from ediwire.ahb._plain.answer_codes import codes_for, trees_of
from ediwire.ahb._plain.handbooks import use_cases_for
from ediwire.code_lists.at_hand import tree_at_hand
from support.shortcuts import assert_as_plain

DAY = date(2026, 10, 1)
ANSWER = re.compile(r"(?<=[+:])[A-Z\d]+([+:])([A-Z]{1,2}_\d{3,4})(?=[+:'])")
PARTIES = {"sender": "9900000000011", "recipient": "9900000000029"}


WITH_A_TREE = {
    "21025": (r"\+Z74'", "+A01:E_0286'"),
    "21027": (r"\+Z74'", "+A01:E_0286'"),
    "55067": (r"(RFF\+Z13:55067').*(UNT)", r"STS+E01++A01:E_0039'\1\2"),
}
"""These examples answer without a tree, which their use cases also allow."""


def example(key):
    message = import_module(f"edi_energy.fv2610.p{key}").example()
    if key not in WITH_A_TREE:
        return message
    return parsed(re.sub(*WITH_A_TREE[key], message.to_edifact()))


def parsed(text):
    head = "UNB+UNOC:3+9900000000011:500+9900000000029:500+261001:1000+R1'"
    return edi_energy.parse(f"{head}{text}UNZ+1+R1'".encode("latin-1"), strict=False).messages[0]


def answering(message, code, tree=None):
    """The message with another code in each segment that names a tree."""
    text = ANSWER.sub(lambda found: code + found[1] + (tree or found[2]), message.to_edifact())
    return parsed(text)


def found(message, severity="error", **options):
    findings = assert_as_plain(message, **{"incoming": False, "on": DAY} | options)
    return [f for f in findings if f.severity == severity and f.tag in ("STS", "AJT", "FTX")]


def test_a_confirmation_with_the_code_of_a_rejection_is_not_written():
    (vorgang,) = fv2610.p55011.read(example(55011))
    with pytest.raises(SerializeError) as refusal:
        fv2610.p55011.message(replace(vorgang, status_der_antwort="A35"), **PARTIES)
    text = str(refusal.value)
    assert "E_0624 in EBD 4.3" in text
    assert "has the code in the cluster Ablehnung; these would do: A31" in text


@pytest.mark.parametrize(
    ("key", "code", "tree", "fitting"),
    [
        (55011, "ja", None, "A31"),
        (44011, "ZZZ", None, "E15"),
        (33004, "QQQ", "E_0406", "A"),
        (33004, "QQQ", "S_0103", "5, 9"),
    ],
)
def test_a_code_of_no_tree_is_one_error_that_lists_the_codes(key, code, tree, fitting):
    (error,) = found(answering(example(key), code, tree))
    assert f"has no such code; these would do: {fitting}" in error.text


@pytest.mark.parametrize(("key", "severities"), [(55011, ["error"]), (44011, [])])
def test_a_receiver_refuses_an_unknown_code_only_where_a_condition_cites_the_tree(key, severities):
    findings = assert_as_plain(answering(example(key), "ZZZ"), on=DAY)
    assert [f.severity for f in findings if f.tag == "STS"] == severities


def test_the_callers_list_lets_a_sender_use_a_newer_code():
    message = answering(example(44011), "ZZZ")
    lists = {"G_0010": ["ZZZ", "..."]}
    assert not found(message, facts=Facts(code_lists=lists))
    lists["G_0010"] = ["..."]
    assert found(message, facts=Facts(code_lists=lists))


@pytest.mark.parametrize("incoming", [True, False])
def test_a_code_past_its_last_day_is_a_warning(incoming):
    message = answering(example(55003), "A99", "E_0623")
    last = edi_energy.answer_code("E_0623", "A99", on=DAY).until
    for day, codes in ((last, []), (last + timedelta(1), ["ahb-expired-code"]), (last, [])):
        warnings = found(message, "warning", incoming=incoming, on=day)
        assert [warning.code for warning in warnings] == codes


def refuses(message, code):
    return any(repr(code) in error.text for error in found(answering(message, code)))


def use_cases_with_trees():
    for module in iter_modules(fv2610.__path__):
        if re.fullmatch(r"p\d+", module.name):
            message = example(module.name[1:])
            book, use_case = use_cases_for(message, DAY)[module.name[1:]]
            trees = [tree_at_hand("edi_energy", name, DAY) for name in trees_of(use_case)]
            if any(trees):
                yield message, book.handbook, use_case


@pytest.mark.slow
def test_each_use_case_refuses_a_code_of_no_tree_and_those_of_a_wrong_cluster():
    tried, clusters_tried, untried, accepted = 0, 0, [], []
    for message, handbook, use_case in use_cases_with_trees():
        named = ANSWER.search(message.to_edifact())
        tree = named and tree_at_hand("edi_energy", named[2], DAY)
        if not tree:
            untried.append(use_case.key)
            continue
        tried += 1
        if not refuses(message, "QQQ"):
            accepted.append((use_case.key, "QQQ"))
        clusters = {code.value: code.clusters for code in tree.codes}
        opposite = {"Bestätigung": "Ablehnung", "Ablehnung": "Zustimmung"}.get(
            use_case.name.split()[0]
        )
        wrong = {code for code in clusters if clusters[code] == (opposite,)}
        fitting = codes_for(handbook, use_case, tree.name, clusters)
        assert fitting and wrong.isdisjoint(fitting), use_case.key
        for code in {clusters[code]: code for code in clusters if code not in fitting}.values():
            clusters_tried += 1
            if not refuses(message, code):
                accepted.append((use_case.key, code))
    print(f"{tried} use cases, {clusters_tried} wrong clusters; untried: {untried}")
    assert accepted == []
    assert tried > 150 and clusters_tried > 30
    assert untried == []
