"""Plans `answer`: what it works out, what it copies, and which arguments are left to give.

`ediwire._use_cases.answering` describes the form and the copies that are planned here.
"""

from collections.abc import Iterator, Sequence

from ediwire._use_cases.answering import Copy, Form
from ediwire.ahb import predicates as p
from ediwire.ahb.logic import atoms
from ediwire.code_lists.places import ANSWER_ELEMENTS, TREE_NAME
from miggen.use_cases.annotations import chain, default
from miggen.use_cases.cells import Cells
from miggen.use_cases.copies import (
    REFERENCES,
    Copies,
    Found,
    Located,
    element_of,
    located_in,
    shares_code,
)
from miggen.use_cases.model import AnswerPlan, Argument, Attribute, Entry, UseCaseModule, Value
from miggen.use_cases.partners import Book, Partners

_COUNTS = ("1490", "8260")
_NUMBERS = ("7402", *_COUNTS, "1004")
"""The elements that number a transaction or a message: in IDE, CNI, EQD, DOC and BGM."""
_KEYS = {("DLI", "1082"), ("STS", "9012")}
"""The elements that say which position or period a code is for."""
_PERIOD = ("RFF", "1156")
_PAYMENT, _AMOUNT_DUE = "MOA+12", "MOA+9"
_TRANSACTION = "RFF+ADY"
_TAKEN = ("code", "request", "requests")

_Requests = Sequence[tuple[UseCaseModule, Sequence[str]]]
"""Each with the places at which the answer refers to it."""


def add_answers(plans: Sequence[UseCaseModule], partners: Partners) -> None:
    """Gives each module its pairs, and an `answer` for those requests that have a module."""
    by_key = {(_book(plan), plan.key): plan for plan in plans}
    for plan in plans:
        requests = partners.requests(_book(plan), plan.key)
        plan.answers = partners.answers(_book(plan), plan.key)
        plan.requests = [request.key for request in requests]
        at_hand = [
            (by_key[book, request.key], request.places)
            for request in requests
            for book in request.books
            if (book, request.key) in by_key
        ]
        plan.answer = _Planner(plan, at_hand).plan() if at_hand else None


def _book(plan: UseCaseModule) -> Book:
    return Book(plan.module.message_type, plan.module.version, plan.book.binding.source.version)


class _Planner:
    """Plans the `answer` of one use case."""

    def __init__(self, answer: UseCaseModule, requests: _Requests) -> None:
        self._answer, self._requests = answer, requests
        self._values = [each for each in located_in(answer.vorgang) if isinstance(each.item, Value)]
        self._cells = Cells(answer.book.rules)
        self._documents = _documents_of(answer)
        self._statuses = statuses = dict(_statuses(self._values, self._cells))
        self._code = next(iter(statuses), None)
        self._references = [self._references_to(*each) for each in requests]
        self._worked_out = dict(self._find_worked_out())
        filled = set(self._worked_out).union(*self._references)
        self._around = {e for each in self._values if each.item in filled for e in each.entries}
        self._copiers = [Copies(answer, request) for request, _ in requests]
        self._copies: list[dict[str, Copy]] = [{} for _ in requests]
        self._arguments: dict[str, Argument] = {}
        self._taken = {*_TAKEN, *(each.name for each in answer.vorgang.attributes)}

    def plan(self) -> AnswerPlan:
        form = self._form(self._answer.vorgang)
        code = self._code
        around = [entry for entry in code.entries if entry is not self._documents] if code else []
        key = next((value for value, how in self._worked_out.items() if how == "@key"), None)
        listed = [entry for entry in around if entry.listed]
        return AnswerPlan(
            requests=[request for request, _ in self._requests],
            form=form,
            copies=self._copies,
            arguments=list(self._arguments.values()),
            trees=tuple(
                w for words in self._statuses.values() for w in words if TREE_NAME.match(w)
            ),
            several_codes=bool(listed),
            status=listed[-1].cls if listed else None,
            key=key,
            needs_key=bool(key and key.required and not all(key.name in c for c in self._copies)),
            from_reply=dict(self._from_reply()),
            several_requests=self._documents is not None and code is None,
        )

    def _find_worked_out(self) -> Iterator[tuple[Value, str]]:
        code, segments = self._code, [each.entries[-1] for each in self._statuses]
        for at in self._values:
            value = at.item
            assert isinstance(value, Value)
            segment, element = at.entries[-1], element_of(value)
            tag = segment.node.segment.tag
            if value.fixed:
                continue
            if at in self._statuses:
                yield value, " ".join(["@code", *self._statuses[at] * (len(self._statuses) > 1)])
            elif segment in segments and element == ANSWER_ELEMENTS[tag][1]:
                yield value, "@tree"
            elif code and (tag, element) in _KEYS and _holder(at) in code.entries:
                yield value, "@key"
            elif self._documents and segment.label == _PAYMENT:
                paid = " ".join(["@paid", *_credit_notes(value, self._cells)])
                yield value, paid if self._documents in at.entries else "@sum"
            elif value is _number(self._answer) and not value.role:
                yield value, "@first" if element in _COUNTS else "@number"

    def _references_to(self, request: UseCaseModule, places: Sequence[str]) -> set[Attribute]:
        """Returns the values that take the request's number: one, or one in each status.

        Where an IFTSTA cites a message and a transaction in it, a `Vorgang` knows only the second.
        """
        holders = {None, *map(_holder, self._statuses)}
        labels = _labels(places)
        found = {
            each.item: each.entries[-1].label
            for each in self._values
            if isinstance(each.item, Value) and element_of(each.item) == "1154"
            if len(self._statuses) < 2 or _holder(each) in holders
        }
        if labels and _TRANSACTION in found.values() and request.vorgang is not request.root:
            labels = {_TRANSACTION}
        return {value for value, label in found.items() if label in labels}

    def _from_reply(self) -> Iterator[tuple[str, str]]:
        """Yields each argument of `message` that `reply_to` fills, with the request's attribute."""
        whole = (places for each, places in self._requests if each.vorgang is each.root)
        labels = _labels([place for places in whole for place in places])
        for each in self._answer.header:
            if isinstance(each, Value):
                if not default(each) and all(shares_code(each, q) for q, _ in self._requests):
                    yield each.name, each.name
            elif each.label in labels and not each.listed and isinstance(chain(each)[-1], Value):
                yield each.name, "document_number"

    def _form(self, holder: Entry) -> Form:
        """Maps a class's fields to their sources, except those with an argument of their name."""
        form: dict[str, str | Form] = {}
        for attribute in holder.attributes:
            last = chain(attribute)[-1]
            if isinstance(last, Value) and last in self._worked_out:
                form[attribute.name] = self._worked_out[last]
                self._note_worked_out(attribute, self._worked_out[last])
            elif isinstance(last, Entry) and last.cls and self._is_built(attribute, last):
                self._taken.discard(attribute.name)
                if last is self._documents:
                    self._enter_documents(last)
                form[attribute.name] = self._form(last)
            elif (name := self._argument(attribute, holder)) != attribute.name:
                form[attribute.name] = name
        return form

    def _is_built(self, attribute: Attribute, entry: Entry) -> bool:
        """Tells whether `answer` builds this class itself, and takes its fields as arguments.

        That holds where it fills in one of them, and for a segment that adds details to the value
        after which it is named, such as the Transaktionsgrund.
        """
        if entry in self._around or entry is self._documents:
            return True
        once = all(e.required and isinstance(e, Entry) and not e.listed for e in chain(attribute))
        return once and not entry.children and entry.values[0].name == attribute.name

    def _enter_documents(self, documents: Entry) -> None:
        """Each entry stands for a request, or for a document that the request lists itself."""
        for index, (request, _) in enumerate(self._requests):
            theirs = _documents_of(request)
            self._copies[index][f"{documents.name}[]"] = theirs.name if theirs else ""

    def _in_documents(self, attribute: Attribute) -> bool:
        inside = located_in(self._documents) if self._documents else ()
        return any(each.item is attribute for each in inside)

    def _note_worked_out(self, attribute: Attribute, how: str) -> None:
        if how in ("@number", "@first"):
            self._arguments[attribute.name] = Argument(attribute.name, attribute, how[1:])
        for copies, (request, _) in zip(self._copies, self._requests, strict=True):
            source = None
            if how == "@key" and self._code and self._code.entries[-1].node.segment.tag == "STS":
                source = _periods_of(request)
            elif how.startswith("@paid") and self._code is None:
                source = _amount_due(request)
            if source:
                copies[attribute.name] = ".".join(source.path)

    def _argument(self, attribute: Attribute, holder: Entry) -> str:
        """Notes the attribute's argument and its copies, and gives the argument's name."""
        name = attribute.name
        if holder is not self._answer.vorgang:
            name = f"{holder.name}_{name}" if name in self._taken else name
        elif name in _TAKEN:
            name += "_"
        self._taken.add(name)
        found = [self._found(attribute, index) for index in range(len(self._requests))]
        for copies, each in zip(self._copies, found, strict=True):
            if each:
                copies[name] = each.copy
        certain = all(each and each.certain for each in found)
        if certain and self._in_documents(attribute):
            return name  # One argument could not stand for several documents.
        filled = "copied" if certain else "copied if there" if any(found) else ""
        if certain and any(chain(attribute)[-1] in each for each in self._references):
            filled = "reference"
        if not filled and len(self._statuses) > 1 and not (holder.required or default(attribute)):
            filled = "by status"
        self._arguments[name] = Argument(name, attribute, filled)
        return name

    def _found(self, attribute: Attribute, index: int) -> Found | None:
        request = self._requests[index][0]
        if chain(attribute)[-1] in self._references[index]:
            at = (each for each in located_in(request.vorgang) if each.item is _number(request))
            return next((Found(".".join(each.path), True) for each in at), None)
        if default(attribute):
            return None
        if self._documents and self._in_documents(attribute):
            within = self._documents, _documents_of(request) or request.vorgang
            return Copies(self._answer, request, within).of(attribute)
        return self._copiers[index].of(attribute)


def _statuses(values: Sequence[Located], cells: Cells) -> Iterator[tuple[Located, tuple[str, ...]]]:
    """Yields the values that take the answer's code, each with its trees or clusters.

    That is the first status; a later one passes on what a third party said. Only where the first is
    an optional group, as in IFTSTA, are the others its alternatives.
    """
    seen: set[str] = set()
    for each in values:
        elements = ANSWER_ELEMENTS.get(each.entries[-1].node.segment.tag, ())
        value = each.item
        if not isinstance(value, Value) or value.fixed or element_of(value) not in elements[:1]:
            continue
        if trees := tuple(tree for tree in value.trees if tree not in seen):
            seen.update(trees)
            yield each, trees
            if all(e.required or e.listed or not e.node.is_group for e in each.entries):
                return
        elif seen and (clusters := tuple(_clusters(value, cells))):
            yield each, clusters


def _clusters(code: Value, cells: Cells) -> Iterator[str]:
    """Returns the clusters to which the handbook limits the codes of a status."""
    rules = (cells.rule_of(atom) for clause in code.cell for atom in atoms(clause.term))
    return (name for rule in rules if isinstance(rule, p.Listed) for name in rule.values)


def _labels(places: Sequence[str]) -> set[str]:
    """Returns the segments of these places that hold a request's number, such as `RFF+TN`."""
    return {word for place in places for word in place.split()} & REFERENCES


def _holder(at: Located) -> Entry | None:
    """Returns the innermost entry that has a class."""
    return next((entry for entry in reversed(at.entries) if entry.cls), None)


def _number(plan: UseCaseModule) -> Value | None:
    """Returns the number of a transaction, or of a message that is one."""
    segments = plan.vorgang.children[: 2 if plan.vorgang is plan.root else 1]
    values = (value for segment in segments for value in segment.values)
    return next((value for value in values if element_of(value) in _NUMBERS), None)


def _documents_of(plan: UseCaseModule) -> Entry | None:
    """Returns the group that a REMADV or COMDIS has for each document that it is about."""
    groups = (each for each in plan.vorgang.children if each.cls and each.listed)
    return next((each for each in groups if each.node.segment.tag == "DOC"), None)


def _values_of(plan: UseCaseModule) -> Iterator[tuple[Located, str, str]]:
    for each in located_in(plan.vorgang):
        if isinstance(each.item, Value) and not each.item.fixed:
            yield each, each.entries[-1].label, element_of(each.item)


def _periods_of(request: UseCaseModule) -> Located | None:
    """Returns the Zeitraum-ID with which a request numbers its periods."""
    values = _values_of(request)
    return next((at for at, label, element in values if (label[:3], element) == _PERIOD), None)


def _amount_due(request: UseCaseModule) -> Located | None:
    return next((at for at, label, _ in _values_of(request) if label == _AMOUNT_DUE), None)


def _credit_notes(paid: Value, cells: Cells) -> Iterator[str]:
    """Yields the kinds of document for which the handbook wants the amount's sign reversed."""
    for atom in (atom for clause in paid.cell for atom in atoms(clause.term)):
        match cells.rule_of(atom):
            case p.If(p.Present(p.Path((step,))), p.Compare(times=-1)):
                tests = (test for test in step.where if isinstance(test, p.Value))
                yield from (code for test in tests if test.op == "in" for code in test.values)
