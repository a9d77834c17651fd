"""Small message files, put together as text and without the serializer."""

SENDER, RECIPIENT = "9900123456787", "4012345678901"
UNA = "UNA:+.? '"
PARTIES = f"NAD+MS+{SENDER}::293'NAD+MR+{RECIPIENT}::9'"

REMADV = (
    "BGM+481+AVIS-7'"  # segment 2
    "DTM+137:202303281012?+00:303'"
    "RFF+Z13:33001'"
    f"NAD+MS+{SENDER}::293'"
    "CTA+IC+:Jürgen Weiß'"  # 6
    "COM+edi@example.org:EM'"
    f"NAD+MR+{RECIPIENT}::9'"
    "CUX+2:EUR:11'"
    "DOC+380+RE-1'"  # 10
    "MOA+9:1500.50'"
    "MOA+12:1500.50'"
    "DTM+137:202303012300?+00:303'"
    "UNS+S'"
    "MOA+12:1500.50'"  # 15
)
APERAK = (
    "BGM+312+A1'DTM+137:202504050945?+00:303'RFF+ACE:ABC1'DTM+171:202504040955?+00:303'"
    f"RFF+AGO:123456'{PARTIES}"
)
QUARTER_HOURS = (
    "QTY+220:1.50'DTM+163:202401010000?+00:303'DTM+164:202401010015?+00:303'"
    "QTY+67:2.125'DTM+163:202401010015?+00:303'DTM+164:202401010030?+00:303'STS+Z32++Z92'"
)


def message(body, identifier, reference="1"):
    plain = body.replace("??", "")
    count = plain.count("'") - plain.count("?'") + 2
    return f"UNH+{reference}+{identifier}'{body}UNT+{count}+{reference}'"


def remadv(old="", new="", reference="1"):
    """The sample, with one piece replaced and UNT counted afresh."""
    assert old in REMADV
    return message(REMADV.replace(old, new, 1), "REMADV:D:05A:UN:2.9", reference)


def aperak(reference="1"):
    return message(APERAK, "APERAK:D:07B:UN:2.1i", reference)


def mscons(reference="1", location="51234567895", values=QUARTER_HOURS, use_case="13025"):
    """The first QTY is segment 12."""
    body = (
        f"BGM+Z48+M{reference}+9'DTM+137:202402021250?+00:303'RFF+Z13:{use_case}'{PARTIES}"
        f"UNS+D'NAD+DP'LOC+172+{location}'LIN+1'PIA+5+1-1?:1.29.0:SRW'{values}"
    )
    return message(body, "MSCONS:D:04B:UN:2.4c", reference)


def interchange(*messages, una=UNA, reference="REF1"):
    tail = "++TL" if any("+MSCONS:" in text for text in messages) else ""
    unb = f"UNB+UNOC:3+{SENDER}:500+{RECIPIENT}:14+240202:1250+{reference}{tail}'"
    return f"{una}{unb}{''.join(messages)}UNZ+{len(messages)}+{reference}'"


def file_of(*messages, **options):
    return interchange(*messages, **options).encode("latin-1")


def respelled(text, characters):
    """An interchange with the default UNA, under other service characters."""
    component, element, _, release, _, terminator = characters
    service = {":": component, "+": element, "'": terminator}
    out, rest = [], iter(text.removeprefix(UNA))
    for character in rest:
        if character in service:
            out.append(service[character])
            continue
        if character == "?":
            character = next(rest)
        out.append(release * (character in (component, element, release, terminator)) + character)
    return f"UNA{characters}{''.join(out)}"


def codes(findings):
    return [finding.code for finding in findings]


class Trickle:
    """A binary stream that gives a few bytes at a time, as a socket may."""

    def __init__(self, data, step):
        self.data, self.step, self.at = data, step, 0

    def read(self, size):
        piece = self.data[self.at : self.at + min(size, self.step)]
        self.at += len(piece)
        return piece
