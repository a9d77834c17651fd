"""The runtime in a process that the application runs with threads or forked workers."""

import gc
import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime

import pytest

import edi_energy
from edi_energy.mscons import v2_4c
from ediwire._codec.collector import collector_paused
from ediwire._files.spool import Spool
from ediwire.envelope import new_reference
from support.message_files import RECIPIENT, file_of, mscons

needs_fork = pytest.mark.skipif(not hasattr(os, "fork"), reason="the platform cannot fork")
pytestmark = pytest.mark.filterwarnings("ignore:.*multi-threaded.*:DeprecationWarning")


def in_children(count, test):
    """Whether the test holds in each of so many forked processes, which run side by side."""
    children = []
    for number in range(count):
        if not (child := os.fork()):
            try:
                os._exit(0 if test(number) else 1)
            finally:
                os._exit(2)
        children.append(child)
    return [os.waitpid(child, 0)[1] == 0 for child in children]


@pytest.fixture
def reading_thread(monkeypatch):
    """Another thread stands in the middle of a message until the fixture's value is called."""
    inside, go_on, read = threading.Event(), threading.Event(), v2_4c.Mscons._read

    def waiting(*arguments):
        inside.set()
        go_on.wait(30)
        return read(*arguments)

    def finish():
        go_on.set()
        assert result.result().messages

    monkeypatch.setattr(v2_4c.Mscons, "_read", staticmethod(waiting))
    with ThreadPoolExecutor(1) as pool:
        result = pool.submit(edi_energy.parse, file_of(mscons()))
        assert inside.wait(30)
        yield finish
        finish()
    gc.enable()


def test_a_lone_thread_pauses_the_collector_and_leaves_it_as_it_was(monkeypatch):
    monkeypatch.setattr(threading, "active_count", lambda: 1)  # The test runner may have threads.
    with pytest.raises(KeyError), collector_paused():
        with collector_paused():
            pass
        assert not gc.isenabled()
        raise KeyError
    assert gc.isenabled()


@needs_fork
def test_a_child_forked_while_another_thread_reads_has_its_collector(reading_thread):
    assert in_children(1, lambda _: gc.isenabled()) == [True]


def test_a_collector_switched_off_while_another_thread_reads_stays_off(reading_thread):
    gc.disable()
    reading_thread()
    assert not gc.isenabled()


def test_a_long_message_is_read_with_the_thresholds_of_the_application(monkeypatch):
    seen, read = [], v2_4c.Mscons._read

    def watching(*arguments):
        seen.append(gc.get_threshold())
        return read(*arguments)

    monkeypatch.setattr(v2_4c.Mscons, "_read", staticmethod(watching))
    value = "QTY+220:1'DTM+163:202401010000?+00:303'DTM+164:202401010015?+00:303'"
    edi_energy.parse(file_of(mscons(values=value * 7000)))
    assert seen == [gc.get_threshold()]


@needs_fork
def test_forked_workers_read_each_message_of_a_response_that_is_on_disk(monkeypatch):
    monkeypatch.setattr("ediwire._files.spool._IN_MEMORY", 1000)
    data = file_of(*(mscons(str(number), location=f"X{number}") for number in range(120)))
    facts = edi_energy.Facts(sectors={RECIPIENT: "Strom"})
    response = edi_energy.respond(data, facts=facts, now=datetime(2025, 11, 24, 9, tzinfo=UTC))
    verdicts = response.rejected
    assert len(verdicts) == 120
    sizes = [os.fstat(verdicts[0]._place[0]._spool._file.fileno()).st_size]

    def reads_all(worker):
        order = [*range(worker * 40, 120), *range(worker * 40)]
        return all(
            verdicts[number].message.reference == str(number)
            and {finding.reference for finding in verdicts[number].findings} == {str(number)}
            for number in order * 2
        )

    assert in_children(3, reads_all) == [True] * 3
    assert reads_all(0)
    assert sizes == [os.fstat(verdicts[0]._place[0]._spool._file.fileno()).st_size]


def test_a_spool_gives_back_pieces_of_every_size():
    spool = Spool()
    pieces = [bytes([n]) * size for n, size in enumerate((0, 5, 70_000, 1 << 20, 0, 1, 4096, 0))]
    places = []
    for piece in pieces:
        places.append(spool.add(piece))
        assert list(map(spool.read, places)) == pieces[: len(places)]


SIDE_BY_SIDE = """
import asyncio, sys
from datetime import UTC, datetime
import edi_energy

def work():
    from edi_energy import fv2610
    results = []
    for use_case in (fv2610.p55001, fv2610.p13025, fv2610.p31002):
        message = use_case.example()
        data = edi_energy.Interchange(messages=[message]).to_bytes()
        for sent in (data, data.replace(b"+00:303", b"+01:303")):
            response = edi_energy.respond(sent, now=datetime(2026, 11, 2, tzinfo=UTC))
            results += [[str(f) for f in v.findings] for v in response.rejected]
        results += [use_case.read(message), type(message).from_dict(message.to_dict())]
    return results

async def main():
    return await asyncio.gather(*(asyncio.to_thread(work) for _ in range(6)))

sys.setswitchinterval(1e-5)
results = asyncio.run(main())
alone = work()
assert all(each == alone for each in results) and len(results[0]) == 9
"""


def test_threads_that_start_together_in_a_new_process_get_the_results_of_one():
    done = subprocess.run([sys.executable, "-c", SIDE_BY_SIDE], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@needs_fork
def test_forked_workers_make_different_references(tmp_path):
    new_reference()
    assert all(in_children(3, lambda n: (tmp_path / str(n)).write_text(new_reference())))
    assert len({new_reference(), *(path.read_text() for path in tmp_path.iterdir())}) == 4
