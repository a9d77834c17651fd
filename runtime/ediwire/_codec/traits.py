"""What the runtime must know about a use case without loading its handbook.

A package holds these facts in its module `_traits`, by message type, version and
Prüfidentifikator. `miggen` takes them from the handbooks and from `extracted/traits.json`.
"""

from collections.abc import Mapping
from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING, Any, NamedTuple

from ediwire._codec.generated_class import generated_class
from ediwire.findings import Severity

if TYPE_CHECKING:
    from ediwire.message import Message


class Traits(NamedTuple):
    """The facts about one use case. Most use cases have none."""

    application: str | None = None
    """The Anwendungsreferenz that UNB must carry, where the use case allows only one."""
    sector: str | None = None
    """`Strom` or `Gas`, where a file must not mix the two and the use case belongs to one."""
    series: Severity | None = None
    """The severity of a gap or overlap in a time series, or `None` if none is looked for."""
    series_except: str | None = None
    """A regular expression for the start of the OBIS codes whose series may have gaps."""
    kinds_of_values: tuple[str, ...] = ()
    """The codes of IMD that name a kind of metered values. A file asks for only one kind."""
    minutes: int | None = None
    """The length of each value's period in a time series, but for those of `series_except`."""
    daily_types: tuple[str, ...] = ()
    """The codes of BGM with which a message holds exactly one day."""


_NONE = Traits()


def traits_of(cls: "type[Message]", use_case: str) -> Traits:
    """The facts about a Prüfidentifikator, for messages of this class."""
    module = (generated_class(cls) or cls).__module__
    return _table(module, cls.message_type, cls.version).get(use_case, _NONE)


@cache
def _table(module: str, message_type: str, version: str) -> Mapping[str, Traits]:
    package = module.rsplit(".", 2)[0]
    name = f"{package}._traits"
    found: Mapping[str, Mapping[str, Any]]
    try:
        found = import_module(name).TRAITS.get((message_type, version), {})
    except ModuleNotFoundError as error:
        if error.name not in (name, package):
            raise
        from ediwire._codec.earlier_traits import earlier_traits

        found = earlier_traits(version)
    return {use_case: Traits(**facts) for use_case, facts in found.items()}
