"""An inbox that books and answers each file exactly once, wherever it is interrupted."""

import logging
import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import Literal

import edi_energy
from edi_energy import Envelope, Message, Transaction

OUR_ID = "4012345678901"
FACTS = edi_energy.Facts(sectors={OUR_ID: "Strom"})
FOLDERS = [Path(name) for name in ("inbox", "work", "done", "aside", "staged", "outbox")]
INBOX, WORK, DONE, ASIDE, STAGED, OUTBOX = FOLDERS
TABLES = """
create table if not exists files (name primary key, notes);
create table if not exists seen (sender, reference, primary key (sender, reference));
create table if not exists answers (name primary key, content, staged default 0);
create index if not exists waiting on answers (staged);
create table if not exists readings (location, start, value);
"""
PASSING_TROUBLE = (OSError, sqlite3.OperationalError)  # Such as a full disk or a locked database.


def store_profile(db: sqlite3.Connection, message: Message, transaction: Transaction) -> None:
    rows = ((r.location, str(r.start), str(r.value)) for r in edi_energy.meter_values(message))
    db.executemany("insert into readings values (?, ?, ?)", rows)


HANDLERS = {"13025": store_profile}  # A handler writes to `db` only, and does not commit.


def book(db: sqlite3.Connection, path: Path, now: datetime | None) -> list[str]:
    """Stores the bookings and answers of one file. Returns what a person must look at."""
    in_this_file = set()

    def refuse(envelope: Envelope) -> Literal["duplicate-file"] | None:
        key = envelope.sender, envelope.reference
        query = "select 1 from seen where (sender, reference) = (?, ?)"
        is_repeated = key in in_this_file or db.execute(query, key).fetchone()
        in_this_file.add(key)
        return "duplicate-file" if is_repeated else None

    response = edi_energy.respond(path, recipients=[OUR_ID], facts=FACTS, now=now, refuse=refuse)
    notes = [f"rejected: {verdict.findings[0]}" for verdict in response.rejected]
    notes += [f"unchecked: {verdict.findings[0]}" for verdict in response.unchecked]
    for verdict in response.accepted:
        message, transaction = verdict.message, verdict.transaction
        if message.message_type in ("APERAK", "CONTRL"):
            feedback = edi_energy.read_answer(message.to_edifact().encode("latin-1"))
            notes += [str(item) for item in feedback if not item.accepted]
        elif verdict.envelope.test:
            continue
        elif handler := HANDLERS.get(transaction.use_case or ""):
            handler(db, message, transaction)
        else:
            notes.append(
                f"accepted, but {transaction.use_case} has no handler: {transaction.number}"
            )
    # An interchange that could not be read, or got no verdict and no answer, may come again.
    unchecked = response.unchecked if response.answers else []
    for each in (*response.accepted, *response.rejected, *unchecked):
        if each.envelope and each.message:
            key = each.envelope.sender, each.envelope.reference
            db.execute("insert or ignore into seen values (?, ?)", key)
    answers = ((answer.file_name, answer.to_bytes()) for answer in response.answers)
    db.executemany("insert into answers (name, content) values (?, ?)", answers)
    return notes


def receive(db: sqlite3.Connection, path: Path, now: datetime | None) -> None:
    """Books a file unless an earlier run did, and then moves it to `done` or `aside`."""
    query = "select notes from files where name = ?"
    if not db.execute(query, [path.name]).fetchone():
        with db:  # Bookings, answers and notes are committed together, or not at all.
            try:
                notes = "\n".join(book(db, path, now))
            except PASSING_TROUBLE:
                raise
            except Exception as error:  # A fault in a handler would only come again.
                db.rollback()
                notes = f"not booked and not answered: {error!r}"
            db.execute("insert into files values (?, ?)", (path.name, notes))
    (notes,) = db.execute(query, [path.name]).fetchone()
    if notes:
        write(ASIDE / f"{path.name}.why", notes.encode())
    path.rename((ASIDE if notes else DONE) / path.name)


def send(db: sqlite3.Connection) -> None:
    """An answer that is marked as staged and no longer lies in `staged` has been sent."""
    for name, content in db.execute(
        "select name, content from answers where staged = 0"
    ).fetchall():
        write(STAGED / name, content)
        with db:
            db.execute("update answers set staged = 1 where name = ?", [name])
    for path in sorted(STAGED.iterdir()):
        path.rename(OUTBOX / path.name)


def write(path: Path, content: bytes) -> None:
    with path.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())


def empty_inbox(now: datetime | None = None) -> bool:
    """Returns whether all is done. What is not, the next call takes up."""
    failures = []

    @contextmanager
    def attempt(path: Path) -> Iterator[None]:
        try:
            yield
        except PASSING_TROUBLE as error:  # One file must not hold up the others.
            logging.error("%s is left for the next run: %s", path, error)
            failures.append(path)

    for folder in FOLDERS:
        folder.mkdir(exist_ok=True)
    # Each arrival gets a name of its own, which tells a second delivery from a second attempt.
    for number, path in enumerate(sorted(INBOX.iterdir())):
        name = os.fsencode(path.name)[:200].decode(errors="ignore")
        with attempt(path):
            if path.is_file():
                path.rename(WORK / f"{datetime.now(UTC):%Y%m%dT%H%M%S%f}-{number:04}-{name}")
    with closing(sqlite3.connect("inbox.db")) as db:
        db.executescript(TABLES)
        for path in sorted(WORK.iterdir()):
            with attempt(path):
                receive(db, path, now)
        with attempt(STAGED):
            send(db)
    return not failures


if __name__ == "__main__":
    raise SystemExit(0 if empty_inbox() else 1)
