"""The truth of a handbook's conditions at one place: from the message, or else from the caller."""

from datetime import date
from functools import cached_property
from operator import itemgetter

from ediwire._codec.node import Node
from ediwire.ahb._plain import code_lists, obis_minimums
from ediwire.ahb._plain.conditions.evaluate import Evaluator, Lookup
from ediwire.ahb._plain.conditions.own_row import rests_on_repetitions, row_truth
from ediwire.ahb._plain.conditions.repetitions import Count, code_in_bounds, count_of
from ediwire.ahb._plain.handbooks import date_of
from ediwire.ahb._plain.observer import Observer
from ediwire.ahb._plain.request import Request
from ediwire.ahb._plain.rows import PreparedHandbook
from ediwire.ahb.facts import Facts, Question
from ediwire.ahb.logic import Atom, Package, Truth, applies
from ediwire.ahb.predicates import If, Repeat
from ediwire.ahb.rules import UNREADABLE, Condition, UseCase
from ediwire.code_lists.at_hand import EBD
from ediwire.format_versions import german_day
from ediwire.layout import Layout
from ediwire.message import Message


class Caller:
    """Asks the caller's `Facts` about one message, and remembers each answer."""

    def __init__(
        self, facts: Facts, message: Message, *, incoming: bool = True, on: date | None = None
    ) -> None:
        self._on = on
        self.facts = facts
        self.message = message
        self.incoming = incoming
        keys = (f"{message.message_type} {message.version}", message.message_type)
        self._answers = [a for key in keys if (a := facts.conditions.get(key)) is not None]
        no_lists = type(facts.code_lists) is dict and not facts.code_lists
        no_answers = all(type(each) is dict and not each for each in self._answers)
        self.request = None if facts.request is None else Request(facts.request, message)
        self.silent = no_lists and no_answers and facts.ask is None and self.request is None
        """Whether the facts have no code lists, no answers, no `ask` and no request."""
        self._asked: dict[tuple[int, str, str, str | None], Truth] = {}

    @cached_property
    def day(self) -> date:
        """The day whose code lists apply: the one that was asked for, or else the message's."""
        return date_of(self.message) if self._on is None else german_day(self._on, "on")

    def knows(self, number: int) -> Truth:
        for answers in self._answers:
            if (answer := answers.get(number)) is not None:
                return _checked(answer, number)
        return None

    def ask(self, question: Question) -> Truth:
        key = (question.condition, question.use_case, question.path, question.value)
        if key not in self._asked and self.facts.ask is not None:
            self._asked[key] = _checked(self.facts.ask(question), question.condition)
        return self._asked.get(key)


def _checked(answer: object, number: int) -> Truth:
    if answer is None or isinstance(answer, bool):
        return answer
    raise TypeError(f"condition [{number}]: expected True, False or None, found {answer!r}")


class Case:
    """What is needed to judge the header, or one transaction, under one use case."""

    __slots__ = ("book", "caller", "evaluator", "observer", "transaction", "use_case")

    def __init__(
        self,
        book: PreparedHandbook,
        use_case: UseCase,
        transaction: str | None,
        caller: Caller,
        evaluator: Evaluator,
        observer: Observer | None = None,
    ) -> None:
        self.book = book
        self.use_case = use_case
        self.transaction = transaction
        self.caller = caller
        self.evaluator = evaluator
        self.observer = observer


class Place:
    """Gives the truth of conditions at one place.

    The place is a `member` of a group, or the element of a segment at a `position`. A walk learns
    of conditions in no other way. The shortcuts rely on that: their `Outcome` must hold all that a
    walk can learn here.
    """

    __slots__ = ("_known", "case", "counts", "member", "node", "position", "remarks", "value")

    def __init__(
        self,
        case: Case,
        node: Node,
        member: Layout | None = None,
        position: tuple[int, int] | None = None,
        value: str | None = None,
    ) -> None:
        self.case = case
        self.node = node
        self.member = member
        self.position = position
        self.value = value
        self.counts: dict[Atom, Count] = {}
        self.remarks: dict[Atom, str] = {}
        """What a code list says about the code that a condition has looked up."""
        self._known: dict[Atom, Truth] = {}

    def __call__(self, atom: Atom) -> Truth:
        known = self._known
        if atom in known:
            return known[atom]
        truth = known[atom] = self._judge(atom)
        return truth

    def on_trust(self, atom: Atom) -> Truth:
        """The truth of an atom if the sender is right about the open facts of their business."""
        truth, book = self(atom), self.case.book
        if truth is not None:
            return truth
        if isinstance(atom, Package):
            known = atom.number in book.packages
            return applies(book.packages[atom.number], self.on_trust) if known else None
        return book.condition(atom).needs == "business" or None

    def partners_missed(self, atom: int | str) -> list[tuple[str, str]]:
        """List the facts that a condition needed and did not get: `role` or `sector`, and the
        MP-ID.
        """
        missed = self.case.evaluator.missed
        missed.clear()
        Place(self.case, self.node, self.member, self.position, self.value)(atom)
        return sorted(missed, key=itemgetter(0))

    def inapplicable(self, atom: Atom) -> bool:
        """Whether the atom is a demand "if A, then B" whose A does not hold here."""
        rule = self.case.book.condition(atom).rule if isinstance(atom, int) else None
        if not isinstance(rule, If) or not self(atom):
            return False
        return self.case.evaluator.inapplicable(rule, self.node)

    def rests_on_repetitions(self, atom: Atom) -> bool:
        """Whether the atom's truth holds just for the member's repetitions that are there."""
        rule = self.case.book.condition(atom).rule if isinstance(atom, int) else None
        if self.member is None or rule is None or isinstance(rule, Repeat) or self(atom) is None:
            return False
        return rests_on_repetitions(self.case.evaluator, rule, self.node, self.member)

    @property
    def path(self) -> str:
        if self.member is not None:
            return self.node.path_to(self.member)
        slots = self.node.layout.opening.slot_at
        return self.node.path_of(slots.get(self.position) if self.position else None)

    def _judge(self, atom: Atom) -> Truth:
        case = self.case
        if isinstance(atom, Package):
            if atom.number not in case.book.packages:
                return None
            return applies(case.book.packages[atom.number], self)
        case.evaluator.particular = False
        truth = self._from_message(atom)
        from_message = truth is not None
        if not (from_message or isinstance(atom, str) or atom == UNREADABLE):
            truth = self._from_caller(atom)
        if case.observer:
            case.observer.judged(self, atom, truth, from_message)
        return truth

    def _from_caller(self, number: int) -> Truth:
        given = (self.case.caller.knows, self._in_callers_list, self._in_request)
        for source in (*given, self._ask, self._in_packages_list):
            if (truth := source(number)) is not None:
                break
        return truth

    def list_name(self, number: int) -> str:
        """The code list that this condition wants the value to be in; empty if there is none."""
        condition = self.case.book.condition(number)
        return code_lists.list_name(condition, self.node) if self.value else ""

    def _in_callers_list(self, number: int) -> Truth:
        case, condition = self.case, self.case.book.condition(number)
        if case.caller.silent:
            return None
        if condition.all_codes_of and self.value:
            codes = case.caller.facts.codes_of(condition.code_list)
            listed = None if codes is None else code_lists.member(self.value, codes)
            return self._all_codes(condition, listed)
        if not code_lists.lookups_in(condition.rule):
            return None
        lists = code_lists.CallersLists(case)
        return self._verified(condition, lists, self._looked_up(condition, lists))

    def _in_request(self, number: int) -> Truth:
        case, rule = self.case, self.case.book.condition(number).request
        if rule is None or case.caller.request is None:
            return None
        if case.observer:
            case.observer.relies_on(self.node)
        case.evaluator.particular = True
        lists = code_lists.PackagesLists(case)
        truth = case.caller.request.truth(rule, self, lists)
        return truth if lists.in_force or self._accepts(truth) or not case.caller.incoming else None

    def _in_packages_list(self, number: int) -> Truth:
        case, condition = self.case, self.case.book.condition(number)
        if condition.all_codes_of and self.value:
            return self._all_codes(condition, obis_minimums.listed(case, condition, self.value))
        if not (rules := code_lists.lookups_in(condition.rule)):
            return None
        lists = code_lists.PackagesLists(case)
        truth = self._looked_up(condition, lists)
        remark, in_force = lists.remark, lists.in_force
        self._verified(condition, lists, truth)
        if truth is False and rules[0].list == EBD and rules[0].code.path is None:
            remark += code_lists.would_do(code_lists.candidates(self, number))
        accepts = self._accepts(truth)
        if remark and not accepts:
            self.remarks[number] = remark
        return truth if accepts or in_force or not case.caller.incoming else None

    def _accepts(self, truth: Truth) -> bool:
        """Whether this truth of a condition can only spare the message a finding.

        It cannot for a group or segment that is there: if that is in force, its content is checked.
        """
        if self.member is not None:
            return truth is False and all(c.layout is not self.member for c in self.node.children)
        # A package also asks about a code that was not sent.
        sent = bool(self.position and self.value == self.node.value(*self.position) != "")
        return truth is sent

    def _looked_up(self, condition: Condition, lookup: Lookup) -> Truth:
        assert condition.rule is not None and not isinstance(condition.rule, Repeat)
        with self.case.evaluator.looking_up(lookup):
            return self.case.evaluator.truth(condition.rule, self.node, self.value, self.position)

    def _verified(self, condition: Condition, lookup: Lookup, truth: Truth) -> Truth:
        assert condition.rule is not None and not isinstance(condition.rule, Repeat)
        if observer := self.case.observer:
            if code_lists.tree_in(self.node):
                observer.relies_on(self.node)
            with self.case.evaluator.looking_up(lookup):
                observer.evaluated(self, condition.rule, truth)
        return truth

    def _all_codes(self, condition: Condition, listed: Truth) -> Truth:
        """Whether all OBIS codes of an object are there, given whether this one is listed."""
        assert self.position
        case = self.case
        if case.observer:
            case.observer.relies_on(self.node)
        if not listed:
            return listed
        # Whether these are all the codes in use, only the sender knows.
        if not case.caller.incoming:
            return None
        if case.observer and self.node.parent:
            case.observer.relies_on_all(self.node.parent.layout)
        case.evaluator.particular = True
        return obis_minimums.covers_minimum(case, condition, self.node, self.position) or None

    def _ask(self, atom: int) -> Truth:
        case = self.case
        if case.caller.facts.ask is None:
            return None
        if case.observer:
            case.observer.relies_on(self.node)
        case.evaluator.particular = True
        question = Question(
            condition=atom,
            message=case.caller.message,
            use_case=case.use_case.key,
            transaction=case.transaction,
            path=self.path,
            value=self.value,
        )
        return case.caller.ask(question)

    def _from_message(self, atom: int | str) -> Truth:
        case = self.case
        rule = case.book.condition(atom).rule
        if rule is None:
            return None
        if not isinstance(rule, Repeat):
            if self.member is None:
                truth = case.evaluator.truth(rule, self.node, self.value, self.position)
            else:
                truth = row_truth(case.evaluator, rule, self.node, self.member)
            if case.observer:
                case.observer.evaluated(self, rule, truth)
            return truth
        if self.member is None:
            if not (self.position and self.value):
                return None
            if case.observer:
                case.observer.counted(rule, self.node.layout, None)
            return code_in_bounds(case.evaluator, rule, self.node, self.position)
        count = count_of(case.evaluator, rule, self.node, self.member.opening.nr)
        if case.observer:
            case.observer.counted(rule, self.member, count.scope if count else None)
        if count is None:
            return None
        self.counts[atom] = count
        return None if count.ok and rule.needs else count.ok
