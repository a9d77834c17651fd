"""The statements of the generated writers: one function per group.

A writer turns values into text and lets the segment's pattern judge the result, so writing
checks exactly what reading checks.
"""

from dataclasses import dataclass

from ediwire.fast import put_text
from miggen.plan.annotations import item_type, part_type
from miggen.plan.naming import is_reference
from miggen.plan.structure import Bundle, Field, Moment, Node, Part, Slot, part_of, slots_of
from miggen.render.escaping import literal
from miggen.render.patterns import pattern_name
from miggen.render.symbols import dates_name, function_name, plain_date

_ONE_LINE = 70
_MANY_LISTS = 10
"""Of this many lists in a group, most are empty, and one look spares the call that checks each."""


@dataclass
class Block:
    """Statements, under an `if` or `for` line if there is one."""

    head: str
    body: list[str]


@dataclass
class Writer:
    """The function that writes one group."""

    name: str
    parameters: str
    blocks: list[Block]


def writer(group: Node) -> Writer:
    blocks = []
    if group.cls is not None:
        blocks.append(Block(f"if not isinstance(it, {group.cls.name}):", ["raise Mismatch"]))
    blocks.append(_entry(group.children[0], group))
    sparse = sum(node.listed for node in group.children) >= _MANY_LISTS
    for run in group.runs():
        total = run[0].total
        flat = total is not None and not any(node.is_group for node in run)
        if flat:
            blocks.append(Block("", ["start = len(out)"]))
        for node in (node for node in run if node.source.tag != "UNT"):
            block = _entry(node, group)
            if sparse and node.listed and not node.required:
                loop = [block.head, *(f"    {line}" for line in block.body)]
                block = Block(f"if {_source(node.holder, group)} != []:", loop)
            blocks.append(block)
        if total is not None:
            count = "len(out) - start" if flat else " + ".join(_count(n, group) for n in run)
            blocks.append(Block(f"if {count} > {total}:", ["raise Mismatch"]))
    reference = "reference: str, " if group.parent is None else ""
    parameters = f"it: {item_type(group)}, out: list[str], {reference}mark: str"
    return Writer(function_name("write", group), parameters, blocks)


def _source(value: Field | None, group: Node) -> str:
    if value is None:
        return "True"
    return "reference" if is_reference(value) else f"it.{value.name}" if group.cls else "it"


def _count(node: Node, group: Node) -> str:
    source = _source(node.holder, group)
    if node.listed:
        return f"len({source})"
    return "1" if node.required else source if node.is_flag else f"({source} is not None)"


def _entry(node: Node, group: Node) -> Block:
    if node.inline:
        return Block("", _segment(node, {value: _source(value, group) for value in node.fields}))
    item, head = _source(node.holder, group), ""
    if node.listed:
        each = f"each({item}, {int(node.required)}, {node.source.max})"
        item = f"item_{node.segment.nr}"
        head = f"for {item} in {each}:"
    elif not node.required:
        head = f"if is_set({item}):" if node.is_flag else f"if {item} is not None:"
    if node.is_group:
        return Block(head, [f"{function_name('write', node)}({item}, out, mark)"])
    if node.cls is None:
        return Block(head, _segment(node, dict.fromkeys(node.fields, item)))
    sources = {value: f"{item}.{value.name}" for value in node.fields}
    return Block(head, [f"expect({item}, {node.cls.name})", *_segment(node, sources)])


def _segment(node: Node, sources: dict[Field, str]) -> list[str]:
    if date := plain_date(node):
        source = next(iter(sources.values()))
        return [f"out.append({literal(date[0])} + {dates_name(date[1])}.text({source}))"]
    if not sources:
        return [f"out.append({literal(_Texts(node).constant())})"]
    texts = _Texts(node)
    # A date comes last, since it takes in its format code.
    for value in sorted(sources, key=lambda value: isinstance(value.content, Moment)):
        texts.put(part_of(value), sources[value])
    pieces = texts.pieces()
    return [*texts.lines, f"out.append({pattern_name(node)}.checked({pieces}))"]


class _Texts:
    """The f-string of one segment, and the statements that must come before it."""

    def __init__(self, node: Node) -> None:
        self.lines: list[str] = []
        self._node = node
        self._calls: dict[Slot, str] = {}
        self._absorbed: set[Slot] = set()

    def put(self, part: Part, source: str) -> None:
        if isinstance(part, Slot):
            if part.enum is not None and part.codes:
                self._calls[part] = f"put_code({source}, {part.enum.name})"
            elif part.kind == "decimal":
                self._calls[part] = f"put_number({source}, mark)"
            else:
                self._calls[part] = f"{'put_count' if part.kind == 'int' else 'put_text'}({source})"
        elif isinstance(part, Moment):
            stated = f", {self._calls[part.format]}" if part.format in self._calls else ""
            self._calls[part.value] = f"{dates_name(part)}.put({source}{stated})"
            self._absorbed.add(part.format)
        else:
            first = next(slots_of(part))
            kind = "part" if isinstance(part, Bundle) else "parts"
            local = f"{kind}_{self._node.segment.nr}_{first.element}_{first.place[1]}"
            if isinstance(part, Bundle):
                self.lines.append(f"{local} = optional({source}, {part_type(part)})")
                for name in part.unused:
                    self.lines.append(f"unused({local}.{name} if {local} else None)")
                for inner in part.fields:
                    self.put(part_of(inner), f"{local}.{inner.name} if {local} else None")
            else:
                self.lines.append(f"{local} = padded({source}, {len(part.items)})")
                for index, item in enumerate(part.items):
                    self.put(item, f"{local}[{index}]")

    def constant(self) -> str:
        return "+".join([self._node.segment.tag, *map(self._bare, self._elements())])

    def pieces(self) -> str:
        """Returns the segment's f-string. A long one is split between its elements."""
        pieces = [self._node.segment.tag]
        for slots in self._elements():
            text = ":".join(self._component(slot) for slot in slots if slot not in self._absorbed)
            if any(slot and slot.kind == "fixed" and slot.need != "always" for slot in slots):
                local = f"composite_{len(pieces)}"
                self.lines.append(f'{local} = unless(f"{text}", {literal(self._bare(slots))})')
                text = f"{{{local}}}"
            pieces.append(f"+{text}")
        lines = [""]
        for piece in pieces:
            if "{" in lines[-1] and "{" in piece and len(lines[-1] + piece) > _ONE_LINE:
                lines.append("")
            lines[-1] += piece
        return " ".join(f'f"{line}"' for line in lines)

    def _elements(self) -> list[list[Slot | None]]:
        elements: list[list[Slot | None]] = []
        for slot in self._node.slots:
            elements += [[] for _ in range(slot.element - len(elements))]
            elements[-1] += [*[None] * (slot.place[1] - 1 - len(elements[-1])), slot]
        return elements

    def _bare(self, slots: list[Slot | None]) -> str:
        """Returns an element with its fixed codes and nothing else."""
        return ":".join(put_text(s.values[0]) if s and s.kind == "fixed" else "" for s in slots)

    def _component(self, slot: Slot | None) -> str:
        if slot in self._calls:
            return f"{{{self._calls[slot]}}}"
        return literal(self._bare([slot]))[1:-1].replace("{", "{{").replace("}", "}}")
