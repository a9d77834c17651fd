"""Models of a few lines, and the modules that are generated from them."""

import sys
import types
from itertools import count

from msgspec.structs import replace

from miggen.mig import model
from miggen.plan import ledger, plan_module
from miggen.render import render_module
from miggen.render.source_text import format_lines

_numbers = count()


def element(id, *codes, status="R", format="an..35", name="Wert, Code", label=""):
    """Each code is `VALUE Its label`."""
    listed = tuple(model.Code(value=c.split()[0], label=c.partition(" ")[2]) for c in codes)
    common = {"standard_status": "C", "standard_format": "an..35"}
    return model.Element(
        id=id, name=name, status=status, format=format, label=label, codes=listed, **common
    )


def composite(id, *components, status="R", name="Gruppe"):
    return model.Composite(
        id=id, name=name, standard_status="C", status=status, components=components
    )


def _entry(status, max, counter):
    return {"counter": counter, "standard_status": "C", "status": status, "max": max, "level": 1}


def segment(tag, name, *elements, status="D", max=1, counter=None):
    common = _entry(status, max, counter or tag)
    return model.Segment(tag=tag, name=name, nr=0, elements=elements, standard_max=9, **common)


def group(name, *children, status="D", max=1):
    common = _entry(status, max, f"SG {children[0].tag}")
    return model.Group(tag="SG1", name=name, children=children, standard_max=99, **common)


def date(qualifier, name, *formats, **options):
    parts = element("2005", qualifier), element("2380"), element("2379", *formats or ["102"])
    return segment("DTM", name, composite("C507", *parts), **options)


def reference(qualifier, name, value_status="R", **options):
    parts = element("1153", *qualifier.split("|")), element("1154", status=value_status)
    return segment("RFF", name, composite("C506", *parts), **options)


def guide(*children, version="1.0"):
    identifier = zip(("0065", "0052", "0054", "0051"), ("PROBEN", "D", "11A", "UN"), strict=True)
    header = composite("S009", *(element(*pair) for pair in identifier), element("0057", version))
    entries = (
        segment("UNH", "Kopf", element("0062", format="an..14"), header, status="M"),
        *children,
        segment("UNT", "Ende", element("0074", format="n..6"), element("0062"), status="M"),
    )
    numbers = count(1)

    def numbered(entry):
        if isinstance(entry, model.Group):
            return replace(entry, children=tuple(map(numbered, entry.children)))
        return replace(entry, nr=next(numbers))

    source = model.Source(
        title="Probe", version=version, edition="2024-01-01", form="text", sha256="0"
    )
    return model.Guide(
        format=model.FORMAT,
        message_type="PROBEN",
        version=version,
        source=source,
        children=tuple(map(numbered, entries)),
    )


def plan(*children, version="1.0", after=None):
    return plan_module(guide(*children, version=version), after.ledger if after else ledger.EMPTY)


def load(planned):
    """The generated module, imported."""
    module = types.ModuleType(f"tiny_{next(_numbers)}")
    sys.modules[module.__name__] = module
    module.source = format_lines(render_module(planned))
    exec(compile(module.source, module.__name__, "exec"), vars(module))
    return module


def text(*segments):
    return "'".join(["UNH+1+PROBEN:D:11A:UN:1.0", *segments, f"UNT+{len(segments) + 2}+1'"])
