"""Every code that a finding can have: what it means, and how CONTRL and APERAK report it.

`python scripts/finding_codes.py` makes the list in docs/reference/findings.md from this table.
"""

from typing import NamedTuple

from ediwire.findings import Severity


class FindingCode(NamedTuple):
    """One code that a finding can have, with its meaning and its codes in CONTRL and APERAK."""

    code: str
    meaning: str
    """What the code means, in Markdown whose links start from docs/reference/."""
    severity: Severity = "error"
    contrl: str = ""
    """CONTRL's error code (DE0085), if the finding rejects a file, even as a warning."""
    exact_contrl: str = ""
    """CONTRL's error code for a warning that rejects a file only with `exact=True`."""
    aperak: str = ""
    """APERAK's error code (DE9321), if a recipient may reject a transaction for it."""


SECTIONS: dict[str, tuple[FindingCode, ...]] = {
    "Segments and elements": (
        FindingCode("missing-segment", "A required segment or group is missing", contrl="13"),
        FindingCode(
            "unexpected-segment",
            "A segment is out of place; between messages, CONTRL has 16",
            contrl="15",
        ),
        FindingCode("unknown-segment", "The guide has no such tag", contrl="15"),
        FindingCode("too-many-segments", "A segment repeats too often", contrl="35"),
        FindingCode("too-many-groups", "A group repeats too often", contrl="36"),
        FindingCode(
            "missing-use-case",
            "A transaction has [no Prüfidentifikator](ahb-text-rules.md#the-prüfidentifikator)."
            " Reading accepts it; `check_ahb` and `contrl_for` do not",
            contrl="13",
        ),
        FindingCode("missing-element", "A required element or component is empty", contrl="13"),
        FindingCode(
            "unused-element", "A place that the guide does not use has a value", contrl="12"
        ),
        FindingCode(
            "too-many-elements", "More elements or components than the segment has", contrl="16"
        ),
        FindingCode("invalid-code", "Not in the code list", contrl="12"),
        FindingCode("invalid-date", "No date or time in the stated format", contrl="12"),
        FindingCode(
            "invalid-number",
            "No EDIFACT number. CONTRL has 37 if it holds a letter or another foreign character",
            contrl="12",
        ),
        FindingCode("invalid-decimal-mark", "Not the mark that UNA declares", contrl="19"),
        FindingCode("missing-leading-digit", "No digit before the decimal mark", contrl="38"),
        FindingCode(
            "invalid-character", "A control character, or one outside ISO 8859-1", contrl="21"
        ),
        FindingCode(
            "missing-terminator", "Two segments have run together; they count as one", contrl="22"
        ),
        FindingCode(
            "unreleased-separator",
            "A `+` or `:` without its `?` cuts a value in two and shifts what follows",
            contrl="22",
        ),
        FindingCode(
            "invalid-character-type", "Letters where digits belong, or the reverse", contrl="37"
        ),
        FindingCode("too-long", "Longer than the format allows", contrl="39"),
        FindingCode("too-short", "Shorter than a fixed length", contrl="40"),
        FindingCode("count-mismatch", "UNT or UNZ states a wrong count", contrl="29"),
        FindingCode(
            "reference-mismatch",
            "UNT or UNZ does not repeat the reference of UNH or UNB",
            contrl="28",
        ),
        FindingCode(
            "undeclared-decimal-mark",
            "A decimal comma without UNA",
            severity="warning",
            exact_contrl="19",
        ),
        FindingCode(
            "needless-release",
            "A `?` before an ordinary character, which is left out of the value",
            severity="warning",
        ),
    ),
    "The file and its envelope": (
        FindingCode("not-edifact", "The file is empty or something else, which the text names"),
        FindingCode("cut-off", "The file ends early, or its start is missing", contrl="13"),
        FindingCode("damaged-file", "Its gzip packing or UTF-16 encoding is broken", contrl="12"),
        FindingCode(
            "limit-exceeded",
            "A segment, message or file is past a [limit](../how-to/files.md#limits)",
            contrl="16",
        ),
        FindingCode(
            "too-many-findings", "The list ends here, or `check_ahb` stopped at 1,000 errors"
        ),
        FindingCode("missing-envelope", "Messages without UNB", contrl="13"),
        FindingCode(
            "several-interchanges", "More than one UNB, for `read` and `parse`", contrl="16"
        ),
        FindingCode("empty-interchange", "No message between UNB and UNZ", contrl="32"),
        FindingCode(
            "invalid-service-character",
            "UNA's characters are unusable or not all different",
            contrl="20",
        ),
        FindingCode("unsupported-syntax", "UNB does not say `UNOC:3`", contrl="2"),
        FindingCode("unknown-type", "The package has no module for this message type", contrl="12"),
        FindingCode("unknown-version", "The package has no module for this version", contrl="12"),
        FindingCode(
            "version-out-of-force",
            "`respond` got a version that is not in force on the day",
            contrl="12",
        ),
        FindingCode(
            "unexpected-message", "Not what `expect=`, `from_edifact` or the `csv` command takes"
        ),
        FindingCode(
            "read-as",
            "[Another version's module](../how-to/files.md#a-version-without-a-module) read the"
            " message",
            severity="warning",
        ),
        FindingCode(
            "mislabelled-encoding", "UTF-8 under UNOC", severity="warning", exact_contrl="21"
        ),
        FindingCode("surrounding-text", "Text before or after the interchange", severity="warning"),
    ),
    "Warnings on reading that are errors on writing": (
        FindingCode("mixed-types", "More than one message type"),
        FindingCode(
            "mixed-content",
            "Messages that [must travel apart](../how-to/files.md#the-envelope), such as two"
            " document types"
            " of MSCONS",
        ),
        FindingCode("several-messages", "Several messages of a type that travels alone"),
        FindingCode("party-mismatch", "UNB and NAD name different parties"),
        FindingCode("lower-case-reference", "Lower case in UNB's reference"),
        FindingCode("duplicate-reference", "Two messages have one reference", contrl="26"),
        FindingCode("missing-application", "MSCONS without EM, TL or VL in UNB", contrl="13"),
    ),
    "The AHB check": (
        FindingCode(
            "ahb-missing",
            "A group, segment, element or packaged code is missing, or there are too few",
            aperak="Z29",
        ),
        FindingCode("ahb-format", "A value breaks a format or time condition", aperak="Z35"),
        FindingCode(
            "ahb-package", "A code occurs more often than its package allows", aperak="Z38"
        ),
        FindingCode("ahb-code", "The use case does not allow this code here", aperak="Z39"),
        FindingCode(
            "ahb-value",
            "A value breaks another demand, such as the sector of an MP-ID",
            aperak="Z39",
        ),
        FindingCode(
            "ahb-expired-code", "An answer code is past its last day of use", severity="warning"
        ),
        FindingCode("ahb-repetition", "A group or segment occurs too often", aperak="Z40"),
        FindingCode(
            "ahb-time", "A time is implausible, such as one after the message date", aperak="Z41"
        ),
        FindingCode(
            "outer-space",
            "For the sender, with or without an AHB: a value starts or ends with a space. Split a"
            " text that goes on in the next component inside a word",
        ),
        FindingCode(
            "obis-format",
            "For the sender: a value that is marked as an OBIS code [does not look like"
            " one](ahb-text-rules.md#likely-mistakes)",
        ),
        FindingCode("check-digit", "For the sender: an MP-ID or IBAN fails its check", "warning"),
        FindingCode("unknown-country", "For the sender: a country's code is not known", "warning"),
        FindingCode(
            "same-parties", "For the sender: sender and recipient have one MP-ID", "warning"
        ),
        FindingCode(
            "series-step",
            "For the sender: a time series lacks the [periods](ahb-text-rules.md#periods) that its"
            " use case prescribes",
        ),
        FindingCode(
            "ahb-series",
            "A [time series](ahb-text-rules.md) has a gap, a double or an overlap",
            aperak="Z30",
        ),
        FindingCode("ahb-interval", "An interval ends at or before its start", aperak="Z34"),
        FindingCode(
            "unknown-use-case",
            "Neither the MIG nor a handbook has the transaction's Prüfidentifikator",
        ),
        FindingCode("ahb-not-allowed", "The sender must leave this out"),
        FindingCode(
            "ahb-undecided",
            "The verdict depends on open conditions. Given once per rule and transaction, at the"
            " first place",
            severity="undecided",
        ),
        FindingCode(
            "no-ahb",
            "No rules for this version or use case; it was not checked",
            severity="undecided",
        ),
        FindingCode(
            "no-use-case",
            "The handbook knows its use cases by name, and `use_case` gives none; nothing was"
            " checked",
            severity="undecided",
        ),
        FindingCode(
            "ahb-unbound-rows",
            "The use case has rows for which this MIG has no place",
            severity="warning",
        ),
    ),
    "Amounts": (
        FindingCode(
            "amount-position",
            "A position's amount [does not follow](../how-to/amounts.md) from its quantity and"
            " price",
        ),
        FindingCode(
            "amount-discount", "A Gemeinderabatt is not its percentage, or not the positions' sum"
        ),
        FindingCode(
            "amount-taxable", "The taxable amount of a rate is not the sum of its positions"
        ),
        FindingCode("amount-tax", "The tax is not the taxable amount times the rate"),
        FindingCode(
            "amount-total", "The total of an invoice or a REMADV is not the sum of its parts"
        ),
        FindingCode(
            "amount-prepaid", "The prepaid amounts, their sums by rate and their tax disagree"
        ),
        FindingCode(
            "amount-due", "The amount due is not the total less prepayments and Gemeinderabatt"
        ),
        FindingCode("amount-payment", "A REMADV pays another amount than the invoice claims"),
    ),
    "Objects and calls": (
        FindingCode("wrong-type", "A value of another type, such as a `float` for a `Decimal`"),
        FindingCode(
            "invalid-value", "A value that its format cannot hold, such as seconds in format 303"
        ),
        FindingCode(
            "duplicate-number",
            "A use case's `message` got two UTILMD or UTILTS transactions with one number",
        ),
        FindingCode(
            "mixed-test",
            "Messages from test and live files, written together without a choice of `test`",
        ),
        FindingCode(
            "left-out",
            "[`upgrade`](../how-to/format-versions.md#upgrading-a-message) met a value that the"
            " new guide"
            " has removed",
            severity="warning",
        ),
        FindingCode("unknown-field", "`from_dict` met a key that the class lacks"),
        FindingCode(
            "invalid-json",
            "The `edifact` command got something other than the `json` command's output",
        ),
        FindingCode(
            "invalid-csv",
            "The `mscons` command got a file without its columns, or a row that does not fit them",
        ),
        FindingCode("series-gap", "The rows for `load_profile` leave out a period"),
        FindingCode("series-overlap", "They have two values for one period"),
        FindingCode("missing-module", "The call needs a module that the package lacks"),
        FindingCode("wrong-file", "`read_answer` got a sent file that the answer is not about"),
        FindingCode(
            "unknown-sector",
            "`respond` cannot tell whether the recipient, a GLN, is in electricity or gas",
            severity="undecided",
        ),
        FindingCode(
            "unanswerable",
            "`contrl_for` found no valid parties and reference in UNB; from `respond`, that, or"
            " no valid APERAK can be written",
        ),
    ),
    "Reasons of the application": (
        FindingCode("wrong-recipient", "The file is for someone else", contrl="7"),
        FindingCode("unknown-sender", "The sender is no known partner", contrl="23"),
        FindingCode("test-file", "Test files are not accepted", contrl="25"),
        FindingCode("duplicate-file", "The sender has used this reference before", contrl="26"),
    ),
}

FINDING_CODES = {row.code: row for rows in SECTIONS.values() for row in rows}
CONTRL_CODES = {code: row.contrl for code, row in FINDING_CODES.items() if row.contrl}
EXACT_CODES = {code: row.exact_contrl for code, row in FINDING_CODES.items() if row.exact_contrl}
APERAK_CODES = {code: row.aperak for code, row in FINDING_CODES.items() if row.aperak}
