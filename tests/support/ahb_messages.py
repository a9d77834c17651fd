"""Messages for the tests of the AHB check, written from the handbooks' tables."""

import re
from datetime import datetime, timedelta
from functools import cache
from importlib import import_module

import edi_energy

SENDER, RECIPIENT = "9900123456787", "9900987654329"
MALO, MELO = "51234567895", "DE0001231011500000000000000000042"
PARTIES = f"NAD+MS+{SENDER}::293'NAD+MR+{RECIPIENT}::293'"


def parsed(identifier, body, *, application="", una="", strict=True):
    """The message with this body, read from a file."""
    count = body.count("'") + 2
    unb = f"UNB+UNOC:3+{SENDER}:500+{RECIPIENT}:500+240205:0830+FILE1++{application}".rstrip("+")
    text = f"{una}{unb}'UNH+M1+{identifier}'{body}UNT+{count}+M1'UNZ+1+FILE1'"
    return edi_energy.parse(text, strict=strict).messages[0]


def changed(body, *replacements):
    for old, new in replacements:
        assert old in body, old
        body = body.replace(old, new, 1)
    return body


def quarter_hours(count):
    """The SG10 groups of a load profile from New Year 2024."""
    start = datetime(2023, 12, 31, 23)
    times = [f"{start + timedelta(minutes=15 * n):%Y%m%d%H%M}?+00:303" for n in range(count + 1)]
    return [f"QTY+220:{n}.125'DTM+163:{times[n]}'DTM+164:{times[n + 1]}'" for n in range(count)]


def load_profile(*replacements, groups=None, application="TL", una=""):
    """MSCONS 2.4c, use case 13025."""
    body = (
        f"BGM+Z48+DOC1+9'DTM+137:202402050830?+00:303'RFF+Z13:13025'{PARTIES}UNS+D'"
        f"NAD+DP'LOC+172+{MALO}'DTM+163:202312312300?+00:303'DTM+164:202401312300?+00:303'"
        f"LIN+1'PIA+5+1-1?:1.29.0:SRW'{''.join(groups or quarter_hours(2))}"
    )
    body = changed(body, *replacements)
    # The period ends with the last value.
    end = max(re.findall(r"DTM\+164:(\d{12})", "".join(groups or quarter_hours(2))), default="")
    body = body.replace("DTM+164:202401312300", f"DTM+164:{end or 202401312300}", 1)
    return parsed("MSCONS:D:04B:UN:2.4c", body, application=application, una=una)


def formula_answers(*replacements):
    """UTILTS 1.1c with two transactions: a consent (25003) and a refusal (25002)."""
    body = (
        f"BGM+Z36+DOC1'DTM+137:202402050830?+00:303'{PARTIES}".replace(
            "NAD+MR", "CTA+IC+:Service'COM+edi@example.org:EM'NAD+MR"
        )
        + "IDE+24+T1'STS+E01++A11:E_0218'RFF+Z13:25003'RFF+TN:R1'"
        + "IDE+24+T2'STS+E01++A01:E_0218'RFF+Z13:25002'RFF+TN:R2'"
    )
    return parsed("UTILTS:D:18A:UN:1.1c", changed(body, *replacements))


@cache
def example_transaction(use_case):
    """The header of a UTILMD use case's example, and its transaction after the IDE."""
    text = import_module(f"edi_energy.utilmd.ahb_s2_2.p{use_case}").example().to_edifact()
    return re.fullmatch(r".*?'(BGM.*?)IDE\+24\+\w+'(.*)UNT\+.*", text).groups()


def utilmd(head, bodies, numbers=1000, *, strict=True):
    listed = "".join(f"IDE+24+V{n % numbers}'{body}" for n, body in enumerate(bodies))
    return parsed("UTILMD:D:11A:UN:S2.2", head + listed, strict=strict)


def errors(findings):
    return [(f.code, f.tag, f.segment) for f in findings if f.severity == "error"]
