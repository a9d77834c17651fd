"""Makes later editions of the transcribed guides."""

import re

MARKS = re.compile(rb' (?:Transcribed|From|FromSHA256)="[^"]*"')


def as_published(path, day="15.09.2026"):
    """The transcription without the marks of one, and with a later date."""
    content = MARKS.sub(b"", path.read_bytes())
    return re.sub(rb'(?<=Veroeffentlichungsdatum=")[^"]*', day.encode(), content)
