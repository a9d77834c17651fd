"""Repeatabilities and packages, from the wording to messages that pass and fail."""

import pytest

from ediwire._codec.node import Node
from ediwire.ahb._plain.conditions.in_english import describe
from miggen.ahb.conditions.compiler import compile_condition
from support.condition_cases import rule
from support.counted_rows import codes, findings, handbook

PERIODS = "RFF+Z49::1 RFF+Z49::2 RFF+Z53::3"
PER_PERIOD = "Genau einmal für jede Zeitraum-ID aus dem DE1156 der SG6 RFF+Z49 anzugeben"
INFORMATIVE = "Genau einmal für die Angabe der Informativen Daten der Marktlokation anzugeben"


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (f"{PERIODS} SEQ+Z01+1 SEQ+Z01+2 SEQ+Z98", []),
        (f"{PERIODS} SEQ+Z01+01 SEQ+Z01+2 SEQ+Z98", []),
        (f"{PERIODS} SEQ+Z01+1 SEQ+Z01+1 SEQ+Z98", ["repetition"]),
        (f"{PERIODS} SEQ+Z01+1 SEQ+Z01+2", ["missing"]),
        (f"{PERIODS} SEQ+Z01+1 SEQ+Z01+2 SEQ+Z98 SEQ+Z98", ["repetition"]),
        (PERIODS, ["missing"]),
    ],
)
def test_once_for_each_period_and_once_for_a_code(body, expected):
    book = handbook("SEQ+Z01", "Muss [2001] ∧ [2002]", {2001: PER_PERIOD, 2002: INFORMATIVE})
    assert codes(book, body) == expected


def test_the_finding_names_the_period():
    book = handbook("SEQ+Z01", "Muss [2001]", {2001: PER_PERIOD})
    (finding,) = findings(book, f"{PERIODS} SEQ+Z01+1 SEQ+Z01+3")
    assert "found 0 of" in finding.text and "for '2'" in finding.text
    assert codes(book, "RFF+Z53::1") == []


def test_an_id_that_is_given_twice_counts_once():
    wording = "Für jede Produktpaket-ID im SG8 SEQ+Z79 DE1050 genau einmal anzugeben"
    book = handbook("SEQ+ZH0+1", "Muss [2001]", {2001: wording})
    part = "SEQ+Z79+{} PIA+5+9991000002082:Z11 ".format
    assert codes(book, f"{part(1)}{part(1)}SEQ+ZH0+1") == []
    assert codes(book, f"{part(1)}{part(2)}SEQ+ZH0+1") == ["missing"]


GATEWAY = "SEQ+Z13 CCI+++Z75 CAV+Z30:::G1"


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("SEQ+Z03 SEQ+Z20", []),
        ("SEQ+Z03", ["missing"]),
        ("SEQ+Z03 SEQ+Z03 SEQ+Z20", ["missing"]),
        ("SEQ+Z03 RFF+Z14:G1", []),
        (f"SEQ+Z03 RFF+Z14:G2 {GATEWAY}", []),
        (f"SEQ+Z03 RFF+Z14:G1 {GATEWAY}", ["missing"]),
        (f"SEQ+Z03 RFF+Z14:G1 {GATEWAY} SEQ+Z20", []),
    ],
)
def test_an_alternative_with_nothing_to_count_is_none(body, expected):
    wordings = {
        1: "Wenn SG8 SEQ+Z03 RFF+Z14 nicht vorhanden",
        2001: "Für jede SEQ+Z03 mindestens einmal anzugeben",
        2002: "Für jedes SMGW, das im SEQ+Z13 CCI+++Z75 CAV+Z30 genannt ist, mindestens einmal je"
        " SEQ+Z03, das mit RFF+Z14 auf das SMGW referenziert",
    }
    assert codes(handbook("SEQ+Z20", "Muss ([2001] ∧ [1]) ∨ [2002]", wordings), body) == expected


@pytest.mark.parametrize(
    ("wordings", "results"),
    [
        (["Mindestens zweimal und maximal dreimal je SG4 IDE anzugeben"], "m m . . r"),
        (["Muss mindestens ein Mal angegeben werden und kann bis zu zwei Mal angegeben werden"],
         "m . . r r"),
        (["Für die ID der Bilanz einmal je SG4 IDE", "Für die ID der Reihe einmal je SG4 IDE"],
         "m m . . ."),
        (["Die SG8 ist so oft zu wiederholen, dass alle Zähler genannt sind"], "m u u u u"),
        (["Einmal für jeden Zähler, der gewechselt wird"], "u u u u u"),
        (["Wenn SG4 STS+7 vorhanden, ist die Segmentgruppe genau einmal anzugeben"], ". . . . ."),
    ],
)  # fmt: skip
def test_bounds(wordings, results):
    numbered = dict(enumerate(wordings, 2001))
    book = handbook("SEQ+Z03", "Muss " + " ∧ ".join(f"[{n}]" for n in numbered), numbered)
    found = (codes(book, "SEQ+Z03 " * times) for times in range(5))
    assert " ".join("".join(code[0] for code in each) or "." for each in found) == results


def test_a_repeatability_on_a_code():
    cells = {(3, 1): {"Z82": "X [2001]", "Z81": "X"}}
    book = handbook("SEQ+Z18 CCI+Z01++Z82", "Muss", {2001: "Code einmal je SG4 IDE+24"}, cells)
    assert codes(book, "SEQ+Z18 CCI+Z01++Z82 SEQ+Z18 CCI+Z01++Z81") == []
    assert len(codes(book, "SEQ+Z18 CCI+Z01++Z82 " * 2)) == 1


@pytest.mark.parametrize(
    ("guide", "wording", "english"),
    [
        (
            "QUOTES 1.3b",
            "Diese SG31 PRI ist bis zu zweimal anzugeben. Es ist so oft anzugeben, wie innerhalb"
            " derselben SG27 LIN das PIA+Z02 vorhanden ist.",
            "it occurs at most twice in this group; it occurs exactly once for each PIA+Z02 in this"
            " SG27",
        ),
        (
            "QUOTES 1.3b",
            "Zweimal anzugeben. Dabei muss genau eine SG31 PRI mit dem Code DAY im DE6411 vorhanden"
            " sein.",
            "it occurs exactly twice in this group; PRI where DE6411 is DAY occurs exactly once in"
            " this group",
        ),
        (
            "ORDERS 1.4b",
            "Die SG29 ist so oft zu wiederholen, dass für alle in SG3 Referenz auf ID der Tranche"
            " genannten Tranchen genau eine SG29 vorhanden ist.",
            "it occurs exactly once for each RFF+Z20",
        ),
        (
            "UTILTS 1.1e",
            "Für jeden Code der Zählzeit aus SG8 SEQ+Z42 SG9 CCI+Z39 sind mindestens drei Register"
            " anzugeben, bei denen in dieser SG8 das RFF+Z27 mit diesem Code gefüllt ist",
            "it occurs at least 3 times for each DE7037 of SEQ+Z42 with CCI+Z39, naming that value",
        ),
    ],
)
def test_english(guide, wording, english):
    assert describe(rule(guide, wording, 2001)) == english


@pytest.mark.parametrize(
    "wording",
    [
        "Genau einmal für jede SG8 SEQ+Z01 anzugeben, bei der die Bedingung",
        "Genau einmal je SG8 (Daten der Tranche) anzugeben",
        "Genau einmal je SG8 SEQ+Z01 (nicht bei Erzeugung) anzugeben",
        "Die SG8 ist möglichst einmal anzugeben",
        "Die SG8 ist einmal anzugeben. Bei Tranchen entfällt sie.",
    ],
)
def test_no_word_is_dropped(wording):
    assert compile_condition(2001, wording).rule is None


def priority(*values):
    return " ".join(f"SEQ+ZH0+{n} CCI+Z65+++Z01 CAV+{v}" for n, v in enumerate(values, 1))


def test_a_package_that_one_group_cannot_hold_counts_across_the_transaction():
    cells = {(1, 1): {"Z75": "X [2P1..1]", "Z76": "X [2P1..1]"}}
    book = handbook(priority("Z75"), "Muss", codes=cells)
    assert codes(book, priority("Z75", "Z76")) == []
    assert set(codes(book, priority("Z75", "Z75"))) == {"missing"}


def test_a_lone_lower_bound_in_a_row_that_occurs_once_holds_for_the_transaction():
    cells = {(1, 1): {"Z75": "X [1P0..4]", "Z76": "X [1P1..1]"}}
    book = handbook(priority("Z75"), "Muss", codes=cells)
    assert codes(book, priority("Z75", "Z76")) == codes(book, priority("Z76", "Z76")) == []
    assert codes(book, priority("Z75", "Z75")) == codes(book, priority("Z75")) == ["missing"]


def test_a_packages_upper_bound_holds_for_each_period():
    book = handbook("NAD+Z48+++A:::::Z01", "Kann", codes={(1, 1): {"Z48": "X [1P0..1]"}})
    customer = "NAD+Z48+++A:::::Z01 RFF+Z46:{} ".format
    assert codes(book, customer(1) + customer(2)) == []
    assert codes(book, customer(1) + customer(1)) == ["package"]


def test_work_grows_with_the_transactions_and_no_faster(monkeypatch):
    cells = {(1, 1): {"Z01": "X [1P1..1]"}}
    book = handbook("SEQ+Z01", "Muss [2001]", {2001: PER_PERIOD}, cells)
    slot, looks = Node.layout, []
    counting = property(lambda node: looks.append(1) or slot.__get__(node), slot.__set__)
    monkeypatch.setattr(Node, "layout", counting)
    work = []
    for transactions in (30, 120):
        looks.clear()
        assert findings(book, f"{PERIODS} SEQ+Z01+1 SEQ+Z01+2", transactions) == []
        work.append(len(looks))
    assert work[1] < 4.2 * work[0]


PROFILED = "Wenn im SG8 SEQ+Z01 mit identischer Zeitraum-ID im DE1050 das CCI+++ZA6 vorhanden"
FOR_EACH_PROFILED = (
    "Segmentgruppe ist genau einmal für jede SG8 SEQ+Z01 anzugeben, bei der die Bedingung [1] an"
    " der Segmentgruppe erfüllt wird. Dabei ist dieselbe Zeitraum-ID im SEQ DE1050 anzugeben"
)
FIRST_OF_TWO = "SEQ+Z01+1 CCI+++ZA6 SEQ+Z01+2 CCI+++ZC0"


def verdicts(book, body):
    return [(f.severity, f.code.removeprefix("ahb-")) for f in findings(book, body)]


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (f"{FIRST_OF_TWO} SEQ+Z21+1", []),
        ("SEQ+Z01+1 CCI+++ZC0", []),
        (FIRST_OF_TWO, [("error", "missing")]),
        (f"{FIRST_OF_TWO} SEQ+Z21+1 SEQ+Z21+1", [("error", "repetition")]),
        ("SEQ+Z01+1 CCI+++ZA6 SEQ+Z01+2 CCI+++ZA6 SEQ+Z21+2", [("error", "missing")]),
        (f"{FIRST_OF_TWO} SEQ+Z21+1 SEQ+Z21+2", []),
    ],
)
def test_once_for_each_group_that_meets_another_condition(body, expected):
    book = handbook("SEQ+Z21", "Muss [1] ∧ [2001]", {1: PROFILED, 2001: FOR_EACH_PROFILED})
    assert verdicts(book, body) == expected


@pytest.mark.parametrize("others", [{}, {1: "Wenn es nötig ist"}])
def test_a_repeatability_is_no_better_than_the_condition_that_it_cites(others):
    assert compile_condition(2001, FOR_EACH_PROFILED, others).rule is None


def test_a_condition_on_the_groups_that_were_sent_puts_no_count_in_force():
    """The second period needs no profile, so one group for two periods is no error."""
    book = handbook("SEQ+Z21", "Muss [1] ∧ [2001]", {1: PROFILED, 2001: PER_PERIOD})
    body = f"{FIRST_OF_TWO} SEQ+Z21+1"
    assert verdicts(book, f"{PERIODS} {body}") == [("undecided", "undecided")]
    assert verdicts(book, f"RFF+Z49::1 {body}") == []


def test_the_same_group_before_a_whole_segment_may_be_a_neighbour():
    wording = "Wenn in derselben SG8 das SG10 CAV+SLS vorhanden"
    book = handbook("SEQ+Z21", "Muss [1] ∧ [2001]", {1: wording, 2001: "Maximal einmal anzugeben"})
    assert verdicts(book, "SEQ+Z21 SEQ+Z21") == [("undecided", "undecided")]


def test_a_repeatability_under_the_number_of_a_requirement():
    book = handbook(
        "SEQ+Z21", "Muss [1]", {1: "Diese SG8 darf genau einmal in der SG4 angegeben werden"}
    )
    bodies = ("", "SEQ+Z21", "SEQ+Z21 SEQ+Z21")
    assert [verdicts(book, body) for body in bodies] == [
        [("error", "missing")],
        [],
        [("error", "repetition")],
    ]


def test_a_group_that_is_due_if_something_is_in_it_is_never_missing():
    book = handbook("SEQ+Z15", "Muss [1]", {1: "Wenn ein Segment innerhalb der SG vorhanden"})
    assert verdicts(book, "") == verdicts(book, "SEQ+Z15 RFF+Z20:1") == []
