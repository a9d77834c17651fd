"""Tells the conditions that need outside facts from those that the grammar merely fails on."""

import re

from miggen.ahb.conditions import model as m
from miggen.ahb.conditions.code_lists import all_codes_in
from miggen.ahb.conditions.outside_sources import EARLIER_MESSAGE, source_of

_CUES: dict[m.Need, str] = {
    "interchange": r"Übertragungsdatei|\bje UNB|Aufteilung",
    "code-list": r"Code-? ?liste|Cluster|\bEBD\b|OBIS-? ?Kennzahl\w* (?:für|der)|aus der PRICAT"
    r"|\bBSI\b|[Pp]rodukt-Code sein\b|\bCode für\b|gemäß Preisblatt",
    "calendar": r"\bWT\b|Werktag",
    "role": r"\b(?:Marktr|R)olle\b",
    "sector": r"\bSparte\b",
    # Another message, or the world that the message is about.
    "business": r"\b(?:in|aus|bei) (?:der )?(?:Anfrage|Anmeldung|Bestellung|Ursprungs)|[Ff]ehler"
    r"|so oft zu wiederholen|\b(?:genutzt|zeitabhängig|bekannt|Kenntnis)\b"
    r"|\b(?:geändert|gesendet|handelt|nötig|ausreich\w+|o\. ?k)\b"
    r"|\b(?:möglich|zu erfassen) (?:ist|sind)\b|\bbestehen bleibt\b|\bwerden soll\b|"
    + EARLIER_MESSAGE,
}
_OF_THE_MESSAGE = re.compile(
    r"\bSG(?: ?\d|\b)|\bDE ?\d{4}|\b[A-Z]{3} ?\+|\bSegment|Datene?lement|\bdiesem DE\b|\bPaket"
    r"|\b(?:dieser|derselben) Nachricht|\bVorgang|\bweitere\b|\bzugehörige"
)
_DEMAND = re.compile(
    r"^(?!Wenn|Sofern|Falls|Bei|Nicht|Hat|Nur wenn|Möglich wenn|Ggf)"
    r".*(?:\b(?:muss|müssen|darf|erlaubte?|anzugeben|möglich|zulässig)\b|Code aus)",
    re.I,
)


def uncompiled(kind: m.Kind, wording: str) -> m.Meaning:
    """Classifies a wording that did not compile.

    One that names a part of the message counts as decidable unless it says what else it needs.
    """
    text = " ".join(re.sub(r"[„“”]", '"', wording).split())
    demand = kind == "format" or (kind == "requirement" and bool(_DEMAND.match(text)))
    code_list, all_codes_of = all_codes_in(text)
    if code_list:
        return m.Meaning(
            state="outside",
            needs="code-list",
            demand=True,
            source=source_of("code-list", text),
            code_list=code_list,
            all_codes_of=all_codes_of,
        )
    whole = text
    # Labels in brackets say nothing about the condition.
    text = re.sub(r"\([^()]*\)", "", text)
    for needs, cue in _CUES.items():
        if re.search(cue, text):
            return m.Meaning(
                state="outside", needs=needs, demand=demand, source=source_of(needs, whole)
            )
    if kind != "requirement" or _OF_THE_MESSAGE.search(text):
        return m.Meaning(state="uncompiled", demand=demand)
    return m.Meaning(state="outside", needs="business", demand=demand)


def needs_of_rule(rule: m.Test | m.Repeat) -> m.Need | None:
    match rule:
        case m.Party():
            return "role" if rule.roles else "sector"
        case m.Listed():
            return "code-list"
        case m.Past():
            return "clock"
        case m.Unknown(needs=needs) if needs != "wording":
            return needs
        case m.Present(path=path):
            inside = (test for step in path.steps for test in step.having)
            return next(filter(None, map(needs_of_rule, inside)), None)
        case m.Repeat(per=m.Path() as per) if rule.meets:
            return needs_of_rule(m.Present(path=per))
        case m.Not(of=inner) | m.Repeat(when=inner) if inner:
            return needs_of_rule(inner)
        case m.If():
            return needs_of_rule(rule.case) or needs_of_rule(rule.then)
        case m.All() | m.Any():
            return next(filter(None, map(needs_of_rule, rule.of)), None)
    return None
