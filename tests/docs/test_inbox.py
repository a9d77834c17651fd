"""The inbox of examples/: whatever interrupts it, each file is booked and answered exactly once."""

import errno
import importlib.util
import io
import itertools
import os
import signal
import sqlite3
from contextlib import chdir, closing, suppress
from datetime import datetime
from functools import partial
from pathlib import Path

import pytest

import edi_energy
from support.corpus import ROOT

PROGRAM = ROOT / "examples" / "inbox.py"
_spec = importlib.util.spec_from_file_location("inbox", PROGRAM)
inbox = importlib.util.module_from_spec(_spec)
_spec.loader.exec_module(inbox)

NOW = datetime.fromisoformat("2026-11-24T12:00+01:00")
GOOD = (ROOT / "examples" / "lastgang.edi").read_bytes()
NEW = GOOD.replace(b"LG0815", b"LG0816")
HALF_GOOD = NEW.replace(b"QTY+220:1.125", b"QTY+220:-1.125")
FAULTY = (ROOT / "examples" / "faulty.edi").read_bytes()


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def arrive(**files):
    inbox.INBOX.mkdir(exist_ok=True)
    for name, data in files.items():
        (inbox.INBOX / name).write_bytes(data)


def pick_up():
    """Empties the outbox, as a sending job does. Gives what each answer says about what."""
    said = []
    for path in inbox.OUTBOX.glob("*"):
        for item in edi_energy.read_answer(path):
            said.append(
                (item.answer_type, item.file_reference, item.document_number, item.accepted)
            )
        path.unlink()
    return said


def booked():
    with closing(sqlite3.connect("inbox.db")) as db:
        return db.execute("select * from readings order by 1, 2").fetchall()


def notes():
    return sorted(path.read_text("utf-8") for path in inbox.ASIDE.glob("*.why"))


def files():
    """The received files by the folder in which they lie."""
    found = (path for folder in inbox.FOLDERS for path in folder.iterdir() if path.suffix != ".why")
    return sorted((path.parent.name, path.read_bytes()) for path in found)


def interrupt(patch, at, interruption):
    """Calls `interruption` before the step with that number. Returns the names of the steps taken.

    A step is a statement, a commit, a rename, or the opening, each half or the syncing of a write.
    """
    taken = []

    def step(name, error):
        taken.append(name)
        if len(taken) == at:
            interruption(error)

    def stepping(function, error):
        def call(*arguments):
            step(function.__name__, error)
            return function(*arguments)

        return call

    full, locked = OSError(errno.ENOSPC, "disk full"), sqlite3.OperationalError("disk I/O error")

    class Connection(sqlite3.Connection):
        execute = stepping(sqlite3.Connection.execute, locked)
        executemany = stepping(sqlite3.Connection.executemany, locked)
        executescript = stepping(sqlite3.Connection.executescript, locked)

        def __exit__(self, kind, *details):
            try:
                if kind is None:
                    step("commit", locked)
            except sqlite3.Error:
                self.rollback()  # As sqlite3 does when its commit fails.
                raise
            return super().__exit__(kind, *details)

    class File(io.FileIO):
        def write(self, content):
            for half in (content[:40], content[40:]):
                step("write", full)
                super().write(half)

    def opening(path, mode="r", *more, real=Path.open, **keywords):
        if mode != "wb":
            return real(path, mode, *more, **keywords)
        step("open", full)
        return File(path, mode)

    patch.setattr(sqlite3, "connect", partial(sqlite3.connect, factory=Connection))
    patch.setattr(Path, "open", opening)
    patch.setattr(Path, "rename", stepping(Path.rename, full))
    patch.setattr(os, "fsync", stepping(lambda _: None, full))
    return taken


def fail_at(at):
    """Whether the run got as far as that step."""

    def fail(error):
        raise error

    with pytest.MonkeyPatch.context() as patch, suppress(sqlite3.OperationalError):
        taken = interrupt(patch, at, fail)
        assert inbox.empty_inbox(NOW) == (len(taken) < at)
    return len(taken) >= at


def kill_at(at):
    if not (child := os.fork()):
        try:
            interrupt(pytest.MonkeyPatch(), at, lambda _: os.kill(os.getpid(), signal.SIGKILL))
            os._exit(0 if inbox.empty_inbox(NOW) else 1)
        finally:
            os._exit(2)
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    assert status in (0, -signal.SIGKILL)
    return status != 0


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("stop_at", [fail_at, kill_at])
def test_after_an_interruption_at_any_step_a_rerun_completes_the_work(stop_at, tmp_path):
    if stop_at is kill_at and not hasattr(os, "fork"):
        pytest.skip("needs fork")
    arrive(a=GOOD, b=HALF_GOOD, c=FAULTY)
    assert inbox.empty_inbox(NOW)
    answers = sorted(pick_up(), key=str)
    assert [answer[2:] for answer in answers if answer[0] == "APERAK"] == [
        ("LG0815-1", True),
        ("LG0815-2", True),
        ("LG0816-1", False),
        ("LG0816-2", True),
    ]
    expected = answers, booked(), notes(), files()
    assert [len(each) for each in expected] == [5, 12, 2, 3]

    for at in itertools.count(1):
        (tmp_path / str(at)).mkdir()
        with chdir(tmp_path / str(at)):
            arrive(a=GOOD, b=HALF_GOOD, c=FAULTY)
            was_stopped = stop_at(at)
            answers = pick_up()
            assert inbox.empty_inbox(NOW)
            assert (
                sorted(answers + pick_up(), key=str),
                booked(),
                notes(),
                files(),
            ) == expected, at
        if not was_stopped:
            break
    assert at > 60


def test_while_a_reader_holds_the_database_nothing_is_booked_or_answered(monkeypatch):
    monkeypatch.setattr(sqlite3, "connect", partial(sqlite3.connect, timeout=0))
    assert inbox.empty_inbox(NOW)
    arrive(a=GOOD)
    with closing(sqlite3.connect("inbox.db")) as reader:
        reader.execute("begin")
        reader.execute("select * from readings").fetchall()
        assert not inbox.empty_inbox(NOW)
    assert (pick_up(), booked(), notes(), files()) == ([], [], [], [("work", GOOD)])
    assert inbox.empty_inbox(NOW)
    assert (len(pick_up()), len(booked()), notes(), files()) == (2, 8, [], [("done", GOOD)])


@pytest.mark.parametrize(
    ("arrivals", "accepted"),
    [({"a": GOOD + GOOD}, 2), ({"a": GOOD, "b": GOOD}, 2), ({"a": GOOD, "b": GOOD + NEW}, 4)],
    ids=["twice in a file", "in two files", "beside a new one"],
)
def test_a_repeated_interchange_is_booked_once(arrivals, accepted):
    arrive(**arrivals)
    assert inbox.empty_inbox(NOW)
    answers = pick_up()
    assert len(booked()) == 4 * accepted
    assert len(answers) == len(set(answers)) == accepted + 1
    assert [answer for answer in answers if not answer[3]] == [("CONTRL", "LG0815", None, False)]
    (note,) = notes()
    assert "duplicate file" in note


def test_a_file_that_could_not_be_read_may_come_again():
    arrive(a=GOOD[:-200], b=GOOD)
    assert inbox.empty_inbox(NOW)
    assert len(booked()) == 8


@pytest.mark.parametrize("name", ["x" * 252, "ä" * 126])
def test_a_faulty_file_with_a_long_name_is_set_aside(name):
    arrive(**{name: FAULTY, "z": GOOD})
    assert inbox.empty_inbox(NOW)
    assert (files()[0], len(notes()), len(booked())) == (("aside", FAULTY), 1, 8)


def test_a_fault_in_a_handler_takes_the_whole_file_back(monkeypatch):
    def handler(db, message, transaction):
        inbox.store_profile(db, message, transaction)
        assert transaction.number != "LG0815-2"

    monkeypatch.setitem(inbox.HANDLERS, "13025", handler)
    arrive(a=GOOD)
    assert inbox.empty_inbox(NOW)
    assert (pick_up(), booked()) == ([], [])
    assert notes()[0].startswith("not booked and not answered: AssertionError")


def test_a_partners_rejection_is_noted_beside_other_interchanges():
    ours, theirs = b"4012345678901", b"9900123456787"
    sent = HALF_GOOD.replace(theirs + b":500+" + ours + b":14", ours + b":14+" + theirs + b":500")
    sent = sent.replace(b"NAD+MS+" + theirs + b"::293", b"NAD+MS+" + ours + b"::9")
    sent = sent.replace(b"NAD+MR+" + ours + b"::9", b"NAD+MR+" + theirs + b"::293")
    (answer,) = edi_energy.respond(sent, now=NOW).answers
    arrive(a=answer.to_bytes() + GOOD)
    assert inbox.empty_inbox(NOW)
    (note,) = notes()
    assert "LG0816-1" in note and "LG0816-2" not in note and len(booked()) == 8


def test_the_manual_shows_the_program_as_it_is():
    text = PROGRAM.read_text("utf-8")
    assert f"```python\n{text}```" in (ROOT / "docs/how-to/answers.md").read_text("utf-8")
    assert text.count("\n") < 150
