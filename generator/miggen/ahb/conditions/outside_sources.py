"""Says in our own words what would settle an open condition: which list, which earlier message."""

import re

from miggen.ahb.conditions.model import Need

OBIS_LIST = "BDEW's Codeliste der OBIS-Kennzahlen"
_CONFIGURATIONS = "BDEW's Codeliste der Konfigurationen"
_LISTS = {
    r"Code-? ?liste der Verwendungszwecke": "BDEW's Codeliste der Verwendungszwecke",
    r"Code-? ?liste (?:der )?OBIS|OBIS-? ?Kennzahl": OBIS_LIST,
    r"Code-? ?liste der ?Konfigurationen|[Pp]rodukt-Code sein": _CONFIGURATIONS,
    r"Code-? ?liste der (?:Gruppen)?[Aa]rtikel": "BDEW's Codeliste der Artikelnummern",
    r"Ländercodes": "BDEW's Codeliste der europäischen Ländercodes",
    r"Code-? ?liste ([A-Z]_\d{4})": "the list of answer codes {}",
    r"EBD (E_\d{4})": "the cluster of the code in the decision tree {}",
    r"Cluster|\bEBD\b": "the cluster of the code in its decision tree (EBD)",
    r"aus der PRICAT|gemäß Preisblatt": "the price sheet (PRICAT) of the partner in charge",
    r"\bBSI\b": "BSI's rules for certificates",
}
THE_REQUEST = "the request that this message answers"
_MESSAGES = {
    r"\b(?:der|per) (APERAK|CONTRL|ORDERS|REQOTE|UTILTS)\b": "the earlier {}",
    r"Ursprungsrechnung|zu stornierende": "the original invoice",
    r"\b(?:in|aus) (?:der )?Anfrage": THE_REQUEST,
    r"\b(?:bei|auf) (?:der|die|eine) Bestellung": "the earlier order",
    r"\bin (?:der )?(A[nb]meldung|Änderungsmeldung)": "the earlier {}",
    r"ursprüngliche": "the message that this one refers to",
}
EARLIER_MESSAGE = "|".join(_MESSAGES)


def source_of(needs: Need | None, wording: str) -> str:
    """Names the list or message that would settle a condition, or returns "" if that is unknown."""
    if needs == "calendar" and (days := re.search(r"(\d+) (?:WT|Werktag)", wording)):
        return f"the market's calendar, to count {days[1]} working days"
    cues = {"code-list": _LISTS, "business": _MESSAGES}.get(needs or "", {})
    named = (
        text.format(*found.groups())
        for cue, text in cues.items()
        if (found := re.search(cue, wording))
    )
    source = next(named, "")
    chapter = re.search(r"Kap(?:itel|\.) ?(\d+(?:\.\d+)*)", wording)
    if chapter and "Codeliste" in source:
        source += f", chapter {chapter[1]}"
    if source and needs == "code-list" and (earlier := source_of("business", wording)):
        source = f"{earlier} and {source}"
    return source
