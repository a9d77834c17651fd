"""Each kind of predicate, from a wording to messages in which it holds and does not."""

from datetime import UTC, datetime

import pytest

from ediwire._codec.node import Node
from ediwire.ahb._plain.conditions.evaluate import Evaluator
from ediwire.ahb._plain.conditions.repetitions import count_of
from ediwire.ahb._shortcuts.predicate_inputs import reads
from ediwire.ahb.facts import Facts
from ediwire.ahb.predicates import TIME_CONDITIONS
from support.condition_cases import (
    MSCONS,
    RECIPIENT,
    REMADV,
    SENDER,
    UTILMD,
    UTILTS,
    rule,
    tree,
    truths,
)

T, F, UNKNOWN = True, False, None
TIME, REFERENCE, CODE = (1, 2), (1, 2), (1, 1)
MELO = "DE0001231011500000000000000000042"
SERIES = "LOC+172+51234567895 LIN+1 PIA+5+1-1?:1.8.0:SRW"


def dtm(qualifier, digits):
    return f"DTM+{qualifier}:{digits}" + ("?+00:303" if len(digits) == 12 else ":102")


def step(number, operator, period=1):
    return f"SEQ+Z37+{number} RFF+Z46:{period} CCI+++Z86 *CAV+{operator}"


@pytest.mark.parametrize(
    ("wording", "expected"),
    [
        ("Wenn SG4 STS+7++E01/E02 vorhanden", [T, F]),
        ("Wenn SG4 STS+7++E01/E02 nicht vorhanden", [F, T]),
        ("Nicht wenn STS+7++E01 vorhanden", [F, T]),
        ("Bei SG4 STS+7++E03", [F, T]),
        ("Außer bei SG4 STS+7++E03", [T, F]),
        ("Wenn SG4 DTM+92 oder SG4 DTM+93 vorhanden", [T, F]),
        ("Wenn SG4 DTM+92 und SG4 DTM+93 vorhanden", [F, F]),
        ("Wenn SG4 DTM+92 und SG4 DTM+93 nicht vorhanden", [F, T]),
        ("Wenn BGM+E01 vorhanden", [T, T]),
        ("Wenn BGM DE1001 <> E01", [F, F]),
        ("Wenn in dieser Nachricht ein SG4 DTM+92 vorhanden ist", [T, T]),
        ("Wenn mehr als ein SG5 LOC+172 vorhanden", [T, F]),
        ("Wenn SG5 LOC+172 im Vorgang genau einmal vorhanden", [F, T]),
        ("Wenn in SG5 LOC+172 DE3225 die ID einer Messlokation angegeben ist", [T, F]),
        ("Wenn in SG5 LOC+172 DE3225 die ID einer Marktlokation angegeben ist", [T, F]),
        ("Wenn in SG5 LOC+172 DE3225 die ID einer Netzlokation angegeben ist", [F, T]),
        ("Wenn in allen SG4 IDE ein DTM+92 vorhanden", [F, F]),
        ("Wenn in allen SG4 IDE ein STS+7 vorhanden", [T, T]),
        ("Wenn in dieser SG8 das RFF+Z19 vorhanden", [UNKNOWN, UNKNOWN]),
    ],
)
def test_a_transaction_sees_itself_and_the_header(wording, expected):
    body = (
        f"*IDE+24+1 {dtm(92, '202404010400')} STS+7++E01 LOC+172+51234567895 LOC+172+{MELO} "
        "*IDE+24+2 STS+7++E03 LOC+172+E1234567891"
    )
    assert truths(UTILMD, wording, body) == expected


@pytest.mark.parametrize(
    ("wording", "expected"),
    [
        # The first two places can hold the path themselves; the third looks at the transaction.
        ("Wenn SG10 CCI+++Z88 CAV+Z74:::Z08 vorhanden", [T, F, T]),
        ("Wenn SG10 CCI+++Z88 CAV+Z74:::Z08 in dieser SG8 vorhanden", [T, F, F]),
        ("Wenn in derselben SG8 SEQ+Z01 das CCI+Z19 nicht vorhanden ist", [T, F, None]),
        ("Wenn eine andere SG8 SEQ+Z01 mit CCI+Z19 vorhanden ist", [T, F, T]),
        ("Wenn SG8 SEQ+Z01 CCI+++Z88 CAV+Z73 vorhanden", [F, F, F]),
    ],
)
def test_a_path_stays_inside_its_group(wording, expected):
    body = "IDE+24+1 *SEQ+Z01 CCI+++Z88 CAV+Z74:::Z08 *SEQ+Z01 CCI+Z19++BK *SEQ+Z02"
    assert truths(UTILMD, wording, body) == expected


def test_a_segment_without_a_group_is_the_headers():
    body = f"*IDE+24+1 {dtm(157, '202404010400')}"
    assert truths(UTILMD, "Wenn DTM+157 vorhanden", body) == [F]
    assert truths(UTILMD, "Wenn SG4 DTM+157 vorhanden", body) == [T]


def test_this_segment():
    body = f"{SERIES} QTY+220:1 *{dtm(9, '20240301')} QTY+220:2 *{dtm(9, '202403011000')}"
    assert truths(MSCONS, "Wenn im DE2379 dieses Segments der Code 102 vorhanden", body, TIME) == [
        T,
        F,
    ]
    assert truths(MSCONS, "Wenn in diesem DTM DE2379 = 303", body, TIME) == [F, T]
    assert truths(MSCONS, "Wenn in diesem COM DE3155 = EM", body, TIME) == [UNKNOWN] * 2


def test_this_segment_where_several_have_the_element():
    body = "IDE+24+1 SEQ+Z35 CCI+Z12 *CAV+A::293 SEQ+Z35 CCI+Z12 *CAV+A::89"
    assert truths(UTILMD, "Wenn in diesem Segment DE3055 = 293", body, CODE) == [T, F]


@pytest.mark.parametrize(
    ("obis", "expected"),
    [
        ("1-1?:1.8.0", T),
        ("1-65?:1.8.62", T),
        ("1-65?:1.8.63", None),
        ("1-1?:1.9.0", F),
        ("7-1?:1.8.0", F),
    ],
)
def test_obis_placeholders(obis, expected):
    body = f"LOC+172+51234567895 LIN+1 PIA+5+{obis}:SRW *QTY+220:1"
    assert truths(MSCONS, "Wenn SG9 PIA+5+1-b?:1.8.e/1-b?:2.8.0 vorhanden", body) == [expected]


@pytest.mark.parametrize(
    ("wording", "expected"),
    [
        ("Wenn SG4 DTM+92 >= 1.7.2024 0:00 gesetzlicher deutscher Zeit", [F, T, F]),
        ("Wenn SG4 DTM+92 nicht größer 30.06.2024", [T, F, F]),
        ("Wenn SG4 DTM+92 im DE2380 < 202406302200?+00", [T, F, F]),
    ],
)
def test_thresholds_follow_the_german_clock(wording, expected):
    body = f"*IDE+24+1 {dtm(92, '202406302159')} *IDE+24+2 {dtm(92, '202406302200')} *IDE+24+3"
    assert truths(UTILMD, wording, body) == expected


def test_amounts_compare_as_numbers():
    body = "*DOC+380+1 MOA+9:-0.01 *DOC+380+2 MOA+9:5.00"
    assert truths(REMADV, "Wenn der Betrag (SG5 MOA+9) < 0", body) == [T, F]
    assert truths(REMADV, "Wenn SG5 MOA+9 DE5004 = 5", body) == [F, T]


def test_join_between_groups():
    wording = "Wenn eine weitere SG8 SEQ+Z20 mit dem RFF+MG auf die gleiche Nummer referenziert"
    body = (
        "IDE+24+1 *SEQ+Z20 RFF+MG:A *SEQ+Z20 RFF+MG:B *SEQ+Z20 RFF+MG:A *SEQ+Z20 "
        "IDE+24+2 *SEQ+Z20 RFF+MG:B"
    )
    assert truths(UTILMD, wording, body) == [T, F, T, UNKNOWN, F]


def test_join_with_a_test_on_the_other_group():
    wording = (
        "Wenn das RFF+Z19 aus dieser SG8 auf das gleiche SG5 LOC+172 wie ein RFF+Z19 aus einer "
        "SG8 SEQ+Z03 verweist, und dort das CCI+++Z28 vorhanden ist"
    )
    body = (
        "IDE+24+1 *SEQ+Z18 RFF+Z19:A *SEQ+Z18 RFF+Z19:B "
        "SEQ+Z03 RFF+Z19:A CCI+++Z28 CAV+Z31 SEQ+Z03 RFF+Z19:B"
    )
    assert truths(UTILMD, wording, body) == [T, F]


def test_a_time_against_another():
    wording = "Der Zeitpunkt muss < dem Wert im DE2380 des DTM+137 sein"
    times = ("202403101159", "202403101200")
    body = " ".join([SERIES, *(f"QTY+220:1 *{dtm(7, time)}" for time in times)])
    assert truths(MSCONS, wording, body, TIME) == [T, F]


def test_a_comparison_with_nothing_is_unknown():
    wording = "Es ist derselbe Wert wie im DE2380 von SG4 DTM+92 anzugeben"
    start, end = dtm(92, "202404010400"), dtm(93, "202404010400")
    body = f"IDE+24+1 {start} *{end} IDE+24+2 {start} *{dtm(93, '202405010400')} IDE+24+3 *{end}"
    assert truths(UTILMD, wording, body, TIME) == [T, F, UNKNOWN]


def test_the_next_year():
    wording = "Der Wert von CCYY muss genau um eins höher sein als der Wert CCYY des SG5 DTM+Z34"
    body = " ".join(
        f"IDE+24+1 {dtm('Z34', '202312312300')} *{dtm('Z35', f'{year}12312300')}"
        for year in (2024, 2025)
    )
    assert truths(UTILTS, wording, body, TIME) == [T, F]


def test_a_demand_for_one_case():
    wording = (
        "Bei SG5 DOC+389 ist der Wert aus derselben SG5 MOA+9 mit (-2) multipliziert anzugeben"
    )
    body = (
        "DOC+389+1 MOA+9:5 *MOA+12:-10.00 DOC+389+2 MOA+9:5 *MOA+12:10 DOC+380+3 MOA+9:5 *MOA+12:7"
    )
    assert truths(REMADV, wording, body, (1, 2)) == [T, F, T]
    root, marked = tree(REMADV, body)
    assert [Evaluator(root, Facts()).inapplicable(rule(REMADV, wording), n) for n in marked] == [
        F,
        F,
        T,
    ]


def test_one_code_for_a_case():
    wording = "Wenn in diesem STS DE1131 = E_0218, dann ist nur der Code A01 möglich"
    body = " ".join(f"IDE+24+1 *STS+E01++{c}" for c in ("A01:E_0218", "A02:E_0218", "A02:E_0219"))
    assert truths(UTILTS, wording, body, (3, 1)) == [T, F, T]
    listed = "Wenn in diesem STS DE1131 = E_0218, dann sind nur Codes aus einem Cluster möglich"
    assert truths(UTILTS, listed, body, (3, 1)) == [UNKNOWN, UNKNOWN, T]


def test_unique_and_uniform_values():
    a, b = (f"SEQ+Z41 RFF+Z27:1 *CCI+Z38++{code} CCI+Z10++Z59" for code in "AB")
    body = f"IDE+24+1 RFF+Z13:25004 {a} {b} {a} IDE+24+2 RFF+Z13:25004 {b}"
    unique = "Der Code in diesem Datenelement muss im Vorgang eindeutig sein"
    assert truths(UTILTS, unique, body, (3, 1)) == [F, T, F, T]
    uniform = "In demselben Vorgang muss immer derselbe Zählzeit-Code angegeben werden"
    assert truths(UTILTS, uniform, body, (3, 1)) == [T, F, T, T]


def test_a_reference_by_the_migs_name_for_a_value():
    wording = (
        "Schrittnummer aus einem SG8 SEQ+Z37 DE1050 desselben SG5 IDE+24 und derselben "
        "Zeitraum-ID wie bei diesem SG8"
    )
    body = (
        "IDE+24+1 SEQ+Z36 RFF+Z46:1 *RFF+Z23:7 SEQ+Z36 RFF+Z46:2 *RFF+Z23:7 "
        "SEQ+Z37+7 RFF+Z46:1 SEQ+Z37+8 RFF+Z46:2"
    )
    assert truths(UTILTS, wording, body, REFERENCE) == [T, F]


@pytest.mark.parametrize(
    ("consequence", "steps", "expected"),
    [
        ("darf es im Vorgang keine weitere {} geben", [(1, "Z80"), (2, "Z81")], [T, T]),
        ("darf es im Vorgang keine weitere {} geben", [(1, "Z80"), (1, "Z69")], [F, T]),
        (
            "darf es im Vorgang beliebig viele weitere {} geben, die ausschließlich "
            "CAV+Z80 enthalten",
            [(1, "Z80"), (1, "Z80"), (2, "Z80"), (2, "Z69")],
            [T, T, F, T],
        ),
        (
            "muss im Vorgang genau eine zweite {} vorhanden sein, sodass das eine SEQ+Z37 den "
            "Operator Z80 und das andere SEQ+Z37 den Operator Z81 enthält",
            [(1, "Z80"), (1, "Z81"), (2, "Z80"), (3, "Z80"), (3, "Z81"), (3, "Z81")],
            [T, T, F, F, F, F],
        ),
    ],
)
def test_demands_on_the_other_groups_with_the_same_key(consequence, steps, expected):
    others = "SG8 SEQ+Z37 mit identischem Rechenschrittidentifikator"
    wording = f"Wenn in SG8 SEQ+Z37 CCI+++Z86 CAV+Z80/Z81 vorhanden, {consequence.format(others)}"
    body = " ".join(["IDE+24+1", *(step(*each) for each in steps)])
    assert truths(UTILTS, wording, body, CODE) == expected


def test_the_latest_among_those_with_the_same_key():
    wording = (
        "Wenn der Wert in SG10 DTM+164 derselben SG6 mit demselben Wert in SG9 PIA+5 "
        "der späteste angegebene Zeitpunkt ist"
    )
    values = (("1.9.0", "01"), ("1.9.0", "02"), ("2.9.0", "01"))
    body = "LOC+172+51234567895 " + " ".join(
        f"LIN+1 PIA+5+1-1?:{obis}:SRW *QTY+220:1 {dtm(164, f'2024{month}010000')}"
        for obis, month in values
    )
    assert truths(MSCONS, wording, body) == [F, T, T]


def test_periods_that_follow_each_other():
    first, second, third = (f"2024{month:02}312300" for month in (1, 3, 12))
    body = (
        f"IDE+24+1 RFF+Z49::1 *{dtm('Z25', first)} {dtm('Z26', second)} "
        f"RFF+Z49::2 *{dtm('Z25', second)} {dtm('Z26', second)} RFF+Z53::3 *{dtm('Z25', third)}"
    )
    case = 'Wenn dieses DTM+Z25 {} im SG6 RFF+Z49/Z53 mit der Zeitraum-ID "1" im DE1156 ist, '
    joined = case.format("nicht") + (
        "muss das Datum dem DTM+Z26 des SG6 RFF+Z49/Z53 mit der nächst niedrigeren Nummer "
        "im DE1156 entsprechen"
    )
    assert truths(UTILTS, joined, body, TIME) == [T, T, F]
    not_last = (
        "Wenn im selben SG6 RFF+Z49/Z53 im DE1156 eine Nummer genannt ist, die kleiner ist als "
        "in einem anderen SG6 RFF+Z49/Z53 DE1156"
    )
    assert truths(UTILTS, not_last, body) == [T, T, F]
    soon = case.format("") + (
        "muss das Datum der darauffolgende oder ein älterer Tag 0:00 Uhr deutscher Zeit "
        "vom DTM+137 entsprechen"
    )
    starts = " ".join(f"IDE+24+1 RFF+Z49::1 *{dtm('Z25', f'202403{d}2300')}" for d in (10, 11))
    assert truths(UTILTS, soon, starts, TIME) == [T, F]


@pytest.mark.parametrize(
    ("numbers", "expected"),
    [("123", [T, T, T]), ("134", [T, F, T]), ("23", [F, T]), ("11", [T, F]), ("173", [T, F, T])],
)
def test_one_slip_in_a_numbering_puts_one_value_at_fault(numbers, expected):
    wording = (
        "Es ist der Wert anzugeben, der sich aus der Wiederholungshäufigkeit des LIN ergibt. "
        "Bedeutet: Das erste hat die 1."
    )
    body = "LOC+172+51234567895 " + " ".join(f"*LIN+{n} PIA+5+1-1?:1.8.0:SRW" for n in numbers)
    assert truths(MSCONS, wording, body, (1, 1)) == expected


@pytest.mark.parametrize(("end", "expected"), [("202403312200", T), ("202403312145", F)])
def test_a_month_that_ends_in_summer_time(end, expected):
    wording = (
        "Wenn das Zeitintervall zwischen dem ersten SG10 DTM+163 und dem letzten SG10 DTM+164 "
        "mindestens 1 Monat umfasst"
    )
    middle = "202403142300"
    body = f"*{SERIES} QTY+220:1 {dtm(163, '202402292300')} {dtm(164, middle)}"
    body += f" QTY+220:1 {dtm(163, middle)} {dtm(164, end)}"
    assert truths(MSCONS, wording, body) == [expected]


def test_hours_apart_across_the_clock_change():
    wording = (
        "Wenn in derselben SG10 neben diesem Segment das DTM+60 vorhanden ist, darf der Wert der "
        "Differenz zwischen dem größeren und dem kleineren Zeitpunkt der DTM-Segmente "
        "ausschließlich < 24 Stunden sein"
    )
    used = f"QTY+220:1 *{dtm(7, '202410262200')}"
    body = f"{SERIES} {used} {dtm(60, '202410272259')} {used} {dtm(60, '202410272300')} {used}"
    assert truths(MSCONS, wording, body, TIME) == [T, F, T]


def test_roles_come_from_the_caller():
    wording, body = "Wenn MP-ID in SG2 NAD+MS in der Rolle LF oder MSB", "*IDE+24+1"
    assert truths(UTILMD, wording, body) == [UNKNOWN]
    assert truths(UTILMD, wording, body, facts=Facts(roles={SENDER: ["NB", "MSB"]})) == [T]
    assert truths(UTILMD, wording, body, facts=Facts(roles={SENDER: "NB", RECIPIENT: "LF"})) == [F]


def test_sectors_come_from_the_number_unless_it_is_a_gln():
    wording, gln = "Nur MP-ID aus der Sparte Gas", "4012345678901"
    body = "IDE+24+1 " + " ".join(f"*NAD+VY+{id}::9" for id in (RECIPIENT, SENDER, gln))
    assert truths(UTILMD, wording, body, (2, 1)) == [T, F, UNKNOWN]
    assert truths(UTILMD, wording, body, (2, 1), Facts(sectors={gln: "Gas"})) == [T, F, T]


def test_not_in_the_future():
    wording = (
        "Das genannte Datum muss der Zeitpunkt sein, zu dem das Dokument erstellt wurde, oder ein "
        "Zeitpunkt, der davor liegt"
    )
    body = " ".join(f"IDE+24+1 *{dtm(92, f'20240310120{minute}')}" for minute in (0, 1))
    facts = Facts(now=datetime(2024, 3, 10, 12, tzinfo=UTC))
    assert truths(UTILMD, wording, body, TIME, facts) == [T, F]


def test_germany_has_postcodes_and_other_countries_are_asked():
    wording = 'Wenn das DE3207 in der Liste der Ländercodes bei "PLZ vorhanden" ein "X" hat'
    body = "IDE+24+1 *NAD+DP+++++Ort+++DE IDE+24+2 *NAD+DP+++++Ort+++IE"
    assert truths(UTILMD, wording, body, (6, 1)) == [T, UNKNOWN]


@pytest.mark.parametrize(
    ("name", "good", "bad"),
    [
        ("UB1", ["202403302300+00", "202403312200+00"], ["202403312300+00", "202404010000+02"]),
        ("UB1", ["202410262200+00", "202410272300+00"], ["202410272200+00", "20241027"]),
        ("UB2", ["202403300500+00", "202403310400+00"], ["202403310500+00", "202403310401+00"]),
        ("UB3", ["202410270500+00"], ["202410272300+00"]),
    ],
)
def test_day_boundaries(name, good, bad):
    root, _ = tree(UTILMD, "IDE+24+1")
    test = Evaluator(root, Facts()).test(TIME_CONDITIONS[name], root)
    assert [test(value) for value in good + bad] == [T] * len(good) + [F] * len(bad)


def test_the_day_of_a_recipient_of_unknown_sector():
    root, _ = tree(UTILMD, "IDE+24+1")
    next(node for node in root.segments() if node.value(1) == "MR").elements[2][0] = "4012345678901"
    test = Evaluator(root, Facts()).test(TIME_CONDITIONS["UB3"], root)
    assert (test("202401012300+00"), test("202401011200+00")) == (UNKNOWN, F)


@pytest.mark.parametrize(
    ("wording", "expected"),
    [
        ("Segmentgruppe ist höchstens einmal anzugeben", (2, 0, 1, F)),
        ("Segmentgruppe ist genau zweimal je SG4 IDE anzugeben", (2, 2, 2, T)),
        ("Pro Nachricht ist die SG8 bis zu zwei Mal anzugeben", (3, 0, 2, F)),
        ("Für jede ID im SG5 LOC+172 DE3225 mindestens einmal anzugeben", (2, 2, None, T)),
        ("Für jede Messlokations-ID im SG5 LOC+172 DE3225 genau einmal anzugeben", (2, 1, 2, T)),
        ("Je SG8 SEQ+Z13 genau einmal anzugeben", (2, 0, None, T)),
        ("Wenn STS+7++E01 vorhanden, ist das Segment genau dreimal anzugeben", (2, 3, 3, F)),
        ("Wenn STS+7++E03 vorhanden, ist das Segment genau dreimal anzugeben", (2, 0, None, T)),
    ],
)
def test_repeatability(wording, expected):
    root, (first,) = tree(
        UTILMD,
        f"IDE+24+1 STS+7++E01 LOC+172+51234567895 LOC+172+{MELO} LOC+172+{MELO} *SEQ+Z18 SEQ+Z18 "
        "IDE+24+2 SEQ+Z18",
    )
    repeat = rule(UTILMD, wording, 2001)
    count = count_of(Evaluator(root, Facts()), repeat, first.parent.parent, first.layout.nr)
    assert (count.found, count.least, count.most, count.ok) == expected


@pytest.mark.parametrize(
    "wording",
    [
        "Wenn eine weitere SG8 SEQ+Z20 mit dem RFF+MG auf die gleiche Nummer referenziert",
        "Wenn keine andere SG8 SEQ+Z20 mit RFF+MG vorhanden ist",
        "Wenn SG8 SEQ+Z03 vorhanden",
        "Innerhalb eines SG4 IDE müssen alle DE1154 der SG8 RFF+MG den gleichen Wert enthalten",
    ],
)
def test_work_grows_with_the_message_and_no_faster(wording, monkeypatch):
    predicate = rule(UTILMD, wording)
    slot, looks = Node.layout, []
    counting = property(lambda node: looks.append(1) or slot.__get__(node), slot.__set__)

    def work(groups):
        body = " ".join(f"SEQ+Z20 *RFF+MG:{n % 2} PIA+5+7-0?:3.0.0:SRW" for n in range(groups))
        root, marked = tree(UTILMD, f"IDE+24+1 RFF+Z13:44001 {body}")
        evaluator = Evaluator(root, Facts())
        with monkeypatch.context() as patch:
            patch.setattr(Node, "layout", counting)
            looks.clear()
            for node in marked:
                evaluator.truth(predicate, node, node.value(*REFERENCE), REFERENCE)
        return len(looks)

    assert 0 < work(200) <= 11 * work(20)


def test_what_a_predicate_reads():
    _, (pia, time) = tree(
        MSCONS, f"{SERIES.replace('PIA', '*PIA')} QTY+220:1 *{dtm(7, '202403101200')}"
    )
    read = reads(rule(MSCONS, "Wenn SG9 PIA+5+1-b?:1.8.0 vorhanden"))
    assert (read.value, read.alone, read.segments) == (F, F, {pia.layout.nr: {(1, 1), (2, 1)}})
    read = reads(rule(MSCONS, "Der Zeitpunkt muss > dem Wert im DE2380 des SG10 DTM+7 sein"))
    assert (read.value, read.alone, read.segments) == (T, F, {time.layout.nr: {(1, 1), (1, 2)}})
    assert reads(rule(MSCONS, "Wenn mehr als eine SG10 QTY+220 vorhanden")).alone
