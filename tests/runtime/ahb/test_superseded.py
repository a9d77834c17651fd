"""An AHB that stands in for a later one rejects nothing."""

from datetime import date
from pathlib import Path

import edi_energy

LOAD_PROFILE = Path(__file__).parents[3] / "examples" / "lastgang.edi"


def test_errors_become_warnings_from_the_day_of_an_ahb_that_is_not_built():
    """MSCONS 2.4a has the AHB 3.1a, which ships, and from April 2023 3.1b, which does not."""
    text = LOAD_PROFILE.read_bytes().replace(b":2.5'", b":2.4a'").replace(b"BGM+Z48", b"BGM+7")
    message = edi_energy.parse(text).messages[0]
    own = message.check_ahb(on=date(2023, 3, 31))
    errors = {f.text for f in own if f.severity == "error"}
    assert errors and "no-ahb" not in {f.code for f in own}

    note, *later = message.check_ahb(on=date(2023, 4, 1))
    assert (note.code, note.severity) == ("no-ahb", "undecided") and "AHB 3.1a" in note.text
    assert errors <= {f.text for f in later if f.severity == "warning"}
    assert not [f for f in later if f.severity == "error"]
