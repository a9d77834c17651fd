"""What the brackets of a wording are for: a label, the name of a segment, or a restriction.

A label repeats what the code before it says, and goes. A name is all that tells which of several
groups or segments is meant, and stays for the MIG to resolve. Any other bracket stays as words,
for which the grammar has no place.
"""

import re

TAGS = (
    "AGR AJT ALC BGM CAV CCI CNI COM CTA CUX DLI DOC DTM EFI EQD ERC FII FTX GEI GID GIN IDE IMD "
    "LIN LOC MOA NAD PCD PGI PIA PRI PYT QTY RFF RNG SEQ STS TAX UCD UCI UCM UCS UNB UNH UNS UNT"
).replace(" ", "|")
GROUP = r"(?:SG[ ]?|DG|S)(\d{1,2})"

_BRACKET = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_REFERENCE = re.compile(rf"(?:{GROUP} ?)?(?:{TAGS}) ?\+[\w+:/ ]{{1,12}}|-\d+")
_RESTRICTION = re.compile(
    r"\b(?:wenn|sofern|falls|soweit|sobald|solange|außer|ausgenommen|nur|ausschließlich)\b"
    r"|^(?:nicht|ohne|mit|bei|ab|bis|oder|und|bzw|mindestens|maximal|z\. ?B)\b|[<>≤≥≠]|\bDE ?\d{4}"
    rf"|\b(?:{TAGS}) ?\+"
)
_EXPLANATION = re.compile(r"d\. ?h\.|also\b|entspricht\b|gem\. deutscher Zeit$|[be] ?= ?[KT]")
_BARE = rf"(?:{GROUP}(?:[ +](?:{TAGS}))?|{TAGS})"
_AFTER_OWN = re.compile(rf"(?:\bdiese[mnrs]?|selben?) {_BARE} ?$")
_AFTER_BARE = re.compile(rf"(?<![+/:])(?<![+/:] )\b{_BARE} ?$")
# A code, a data element, or another label.
_AFTER_CODE = re.compile(r"(?:\d|\.e|\b[A-Z]+|\0)[\"“”]? ?$")
_SAME_THING = re.compile(r"Vorgangs? ?\|IDE$|Segment ?\|SG\d+ [A-Z]{3}\+|eigenschaft \|Werteb")


def without_labels(text: str) -> tuple[str, list[str]]:
    """Returns the text without its labels, and the names. An index like `⟦0⟧` marks each name."""
    names: list[str] = []
    while bracket := _BRACKET.search(text):
        before, inside, after = text[: bracket.start()], bracket[1].strip(), text[bracket.end() :]
        if before.count("(") > before.count(")") and ")" in after:
            kept = inside  # Part of the bracket around it.
        elif _REFERENCE.fullmatch(inside):
            kept = inside
        elif _EXPLANATION.match(inside) or _SAME_THING.search(f"{before}|{inside}"):
            kept = "\0"
        elif _RESTRICTION.search(inside):
            kept = f"⟨ {inside} ⟩"
        elif _AFTER_OWN.search(before):
            kept = "\0"  # "in dieser SG8 (...)" is the group at the place, whatever it is called.
        elif _AFTER_BARE.search(before):
            kept = f"⟦{len(names)}⟧"
            names.append(inside)
        else:
            kept = "\0" if _AFTER_CODE.search(before) else f"⟨ {inside} ⟩"
        text = f"{before.rstrip()} {kept} {after.lstrip()}"
    return " ".join(text.replace("\0", " ").split()), names
