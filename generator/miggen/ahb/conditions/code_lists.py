"""Recognises the wordings that ask no more than that a value is in one of BDEW's code lists."""

import re

_CLUSTER = r'"?(Zustimmung|Ablehnung|Abweisung)"?'
_CHAPTER = r"Kap(?:itel|\.) ?(\d+(?:\.\d+)*)\.?"
_CONFIGURATIONS = r'"?(?:EDI@Energy )?Codeliste der Konfigurationen"?'
_MEMBERSHIP = {
    rf"Es sind nur (?:Antwortc|C)odes aus dem (?:EBD-)?Cluster {_CLUSTER} ?(?:erlaubt|möglich)": (
        "EBD {}"
    ),
    rf"Der hier angegebene Code des Prüfschritts muss im EBD dem Cluster {_CLUSTER}"
    r" zugeordnet sein": "EBD {}",
    rf'Messprodukt-Code aus (?:de[mn] )?{_CHAPTER} "[^"]*" der {_CONFIGURATIONS}': (
        "Konfigurationen {}"
    ),
    rf"Es sind ausschließlich Konfigurationsprodukt ?-Codes der {_CONFIGURATIONS}"
    rf" aus {_CHAPTER}"
    r' "?Konfigurationsprodukte [\w-]+"? erlaubt': "Konfigurationen {}",
}
_ALL_OBIS_CODES = re.compile(
    rf"Es sind alle OBIS-? ?Kennzahlen gem\. (?:EDI@Energy )?Codeliste der OBIS[\w -]*? {_CHAPTER}"
    r" anzugeben,? welche an der (\w+) (?:erforderlich sind|genutzt werden)"
    r"(?:, dabei muss der Mindestumfang aus Kap\. [\d.]+ eingehalten werden)?"
    rf"(?:\. Der Mindestumfang der OBIS-Kennzahlen ergibt sich [\w .-]+ {_CONFIGURATIONS})?"
)


def code_list_of(wording: str) -> tuple[str, str]:
    """The list's name, and the object all of whose codes are due, if any. Empty for no list.

    In the name, `EBD` stands for the decision tree that the message names beside the code.
    """
    text = wording.rstrip(". ")
    if found := _ALL_OBIS_CODES.fullmatch(text):
        return f"OBIS {found[1]}", found[2]
    for pattern, name in _MEMBERSHIP.items():
        if found := re.fullmatch(pattern, text):
            return name.format(found[1]), ""
    return "", ""
