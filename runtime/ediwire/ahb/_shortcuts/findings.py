"""The one entrance to the shortcuts: the findings of the plain check, sooner."""

from collections.abc import Iterable

from ediwire._codec.node import Node
from ediwire.ahb._plain.received import as_received, syntax_of
from ediwire.ahb._plain.transactions import identifier_in, number_of
from ediwire.ahb._plain.whole_message import CheckJob, TreeCheck
from ediwire.ahb._shortcuts.give_up import CannotShortcut
from ediwire.ahb._shortcuts.received import swap_in_received
from ediwire.ahb._shortcuts.recorded_checks import Recordings
from ediwire.ahb._shortcuts.sample import Sample
from ediwire.ahb._shortcuts.skeletons import FilledTransaction, release
from ediwire.ahb._shortcuts.text_rules import SampleTextRules, Suspects, suspects_in
from ediwire.ahb.finding import AhbFinding


def quick_findings(job: CheckJob) -> list[AhbFinding] | None:
    """Return what `plain_findings` would, or `None` if the shortcuts cannot be sure of that."""
    for thin in (True, False):
        try:
            return _findings(job, thin)
        except CannotShortcut:
            continue
    return None


def _findings(job: CheckJob, thin: bool) -> list[AhbFinding] | None:
    message = job.caller.message
    check = _SampleCheck(job, Sample(message, syntax_of(message), thin))
    findings, cited = check.run()
    while check.sample.stale:
        check = _SampleCheck(job, check.sample.refined(), check.suspects)
        findings, cited = check.run()
    sample = check.sample
    true_to_file = as_received(message, cited)
    if not (true_to_file or sample.thinned) and swap_in_received(message, sample.root, cited):
        findings, cited = _SampleCheck(job, sample, check.suspects).run()
        true_to_file = as_received(message, cited)
    release(sample.root)
    return findings if true_to_file else None


class _SampleCheck(TreeCheck):
    """The plain check of a sample, in which transactions may follow a recorded check."""

    def __init__(self, job: CheckJob, sample: Sample, suspects: Suspects | None = None) -> None:
        super().__init__(job, sample.root, sample if sample.thinned else None)
        self.sample = sample
        self.suspects = suspects
        self._recordings = Recordings(sample.root, job.caller, self._report)

    def _identifier(self, node: Node) -> str | None:
        return node.find(identifier_in) if type(node) is FilledTransaction else identifier_in(node)

    def _number(self, transaction: Node) -> str | None:
        return (
            transaction.find(number_of)
            if type(transaction) is FilledTransaction
            else number_of(transaction)
        )

    def _transaction(self, node: Node, key: str, number: str | None) -> None:
        if not (
            type(node) is FilledTransaction and self._recordings.check(node, key, number, self.case)
        ):
            super()._transaction(node, key, number)

    def _text_rules(self, keys: dict[Node, str], faulty: set[int | None]) -> Iterable[AhbFinding]:
        if self.sample.stale:
            return ()  # The check will be repeated.
        if self.suspects is None:
            self.suspects = suspects_in(self._message, keys, self._use_cases)
        if not self.suspects:
            return ()
        return SampleTextRules(self.sample, self.case, faulty, self.suspects).findings(keys)
