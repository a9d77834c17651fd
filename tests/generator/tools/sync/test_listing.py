import json
from datetime import date

import pytest

from miggen.errors import MiggenError
from miggen.tools.sync.listing import choose, read_listing
from support.corpus import CORPUS, needs_corpus

PDF = "application/pdf"
DOCX = "application/vnd.openxmlformats-officedocument.wordprocessingml.document"


def listing(*entries):
    usual = {"isFree": True, "fileType": PDF, "validFrom": "2024-04-03T00:00:00", "validTo": None}
    data = [usual | {"fileId": number} | entry for number, entry in enumerate(entries, 1)]
    return read_listing(json.dumps({"data": data}).encode())


@pytest.mark.parametrize(
    ("title", "name"),
    [
        ("MSCONS MIG 2.4c ", "MSCONS_MIG_2.4c_1.pdf"),
        ("UTILMD MIG Strom 2.1 - Stand: 31.01.2025", "UTILMD_MIG_S2.1_2025-01-31_1.pdf"),
        ("UTILMD MIG Gas - informatorische Lesefassung G1.0a", "UTILMD_MIG_G1.0a_1.pdf"),
        ("ORDERS / ORDRSP AHB MaBiS 2.2a", "ORDERS_ORDRSP_AHB_MaBiS_2.2a_1.pdf"),
        ("UTILMD AHB GPKE / GeLi Gas 6.1e", "UTILMD_AHB_GPKEGeLiGas_6.1e_1.pdf"),
        ("../../MSCONS MIG ../x 2.4c", "MSCONS_MIG_2.4c_1.pdf"),
        ("MSCONS AHB ../../x\\y 3.1", "MSCONS_AHB_xy_3.1_1.pdf"),
    ],
)
def test_the_title_gives_the_file_name(title, name):
    (document,), problems = listing({"title": title})
    assert (document.file_name, problems) == (name, [])


def test_a_title_without_a_version_yields_to_any_edition_that_has_one():
    documents, _ = listing(
        {"title": "ORDERS AHB 1.2 konsolidierte Lesefassung Stand: 11.12.2024"},
        {"title": "ORDERS AHB v- informatorische Lesefassung", "fileType": DOCX},
        {"title": "ORDRSP AHB v- informatorische Lesefassung", "fileType": DOCX},
    )
    assert [each.file_id for each in choose(documents, date(2025, 1, 1))] == [1, 3]


def test_a_date_is_not_taken_for_a_version():
    (document,), _ = listing({"title": "UTILMD MIG Strom v- Stand: 12.07.2024"})
    assert document.version == ""


@pytest.mark.parametrize(("kind", "name"), [("MIG", "MIG_S1.1a"), ("AHB", "AHB_Strom_S1.1a")])
def test_a_title_that_lost_its_version_is_the_other_form_of_its_edition(kind, name):
    stand = "konsolidierte Lesefassung Stand: 12.07.2024"
    documents, _ = listing(
        {"title": f"UTILMD {kind} Gas G1.0a - {stand}"},
        {"title": f"UTILMD {kind} Strom S1.1a - {stand}"},
        {
            "title": f"UTILMD {kind} Strom v- informatorische Lesefassung - {stand}",
            "fileType": DOCX,
        },
    )
    day = date(2024, 10, 23)
    assert [each.file_id for each in choose(documents, day)] == [1, 2]
    _, strom = choose(documents, day, form="docx")
    assert strom.file_name == f"UTILMD_{name}_2024-07-12_3.docx"


def test_only_free_guides_with_a_file_are_listed():
    documents, _ = listing(
        {"title": "MSCONS MIG 2.4c", "isFree": False},
        {"title": "MSCONS MIG 2.4c", "fileId": None, "fileType": None},
        {"title": "MSCONS MIG 2.4c", "fileType": "XSD"},
        {"title": "Allgemeine Festlegungen 6.0a"},
        {"title": "MSCONS MIG 2.4c"},
    )
    assert [document.file_id for document in documents] == [5]


def test_an_unreadable_entry_is_named_and_costs_no_other():
    documents, problems = listing(
        {"title": "MSCONS MIG 2.4c", "fileId": "../7"},
        {"title": "MSCONS MIG 2.4c Stand: 31.02.2025"},
        {"title": "APERAK MIG 2.1i"},
    )
    assert [document.file_id for document in documents] == [3]
    assert "fileId" in problems[0]
    assert "31.02.2025" in problems[1]


@pytest.mark.parametrize("content", [b"", b"[]", b'{"data": 1}', b"\xff"])
def test_something_else_than_the_list(content):
    with pytest.raises(MiggenError, match="not its document list"):
        read_listing(content)


def test_the_edition_counts_before_the_form():
    documents, _ = listing(
        {"title": "MSCONS MIG 2.4c"},
        {"title": "MSCONS MIG 2.4c - informatorische Lesefassung", "fileType": DOCX},
        {"title": "MSCONS MIG 2.4c - Stand: 26.07.2024", "fileType": DOCX},
    )
    day = date(2025, 1, 1)
    assert [document.file_id for document in choose(documents, day)] == [3]
    assert [document.file_id for document in choose(documents[:2], day)] == [1]
    assert [document.file_id for document in choose(documents[:2], day, form="docx")] == [2]


@pytest.mark.parametrize(
    ("valid_to", "day", "in_force"),
    [
        (None, "2024-04-02", False),
        (None, "2024-04-03", True),
        ("2024-09-30T00:00:00", "2024-09-30", True),
        ("2024-09-30T00:00:00", "2024-10-01", False),
        ("2024-09-29T22:00:00", "2024-09-30", True),
        ("2024-04-03T00:00:00", "2024-04-03", False),
    ],
)
def test_in_force(valid_to, day, in_force):
    (document,), _ = listing({"title": "MSCONS MIG 2.4c", "validTo": valid_to})
    assert document.in_force(date.fromisoformat(day)) is in_force


@needs_corpus
def test_the_recorded_list():
    documents, problems = read_listing((CORPUS / "portal" / "documents.json").read_bytes())
    assert (len(documents), problems) == (1010, [])

    def migs(day, name):
        chosen = choose(documents, date.fromisoformat(day), {name})
        return [document.file_name for document in chosen if document.kind == "MIG"]

    assert migs("2024-04-02", "MSCONS") == ["MSCONS_MIG_2.4b_9643.pdf"]
    assert migs("2024-10-23", "MSCONS") == ["MSCONS_MIG_2.4c_2024-07-26_9647.pdf"]
    assert "UTILMD_MIG_S2.1_2025-12-11_12023.pdf" in migs("2026-04-01", "UTILMD")
    assert all(document.version for document in documents if document.types)
    in_force = choose(documents, date(2026, 4, 1))
    assert len(in_force) == 43
    others = {document.kind: document.form for document in in_force if document.form != "pdf"}
    assert others == {"EBD": "docx", "Anwendungsübersicht": "xlsx"}


@needs_corpus
def test_no_recorded_draft_would_be_listed_if_it_were_free():
    """One of them is known only by its validity: its title is that of the final guide."""
    entries = json.loads((CORPUS / "portal" / "documents.json").read_bytes())["data"]
    during = {(e["validFrom"], e["validTo"]) for e in entries if "Konsultation" in e["title"]}
    drafts = [e for e in entries if (e["validFrom"], e["validTo"]) in during]
    assert "UTILMD MIG Gas G1.1 " in [e["title"] for e in drafts]
    assert listing(*(e | {"isFree": True, "fileType": PDF} for e in drafts)) == ([], [])
