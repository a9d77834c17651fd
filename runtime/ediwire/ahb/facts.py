"""What the caller knows and the message does not say."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, fields
from datetime import datetime
from typing import Literal

import ediwire.message

Sector = Literal["Strom", "Gas"]


@dataclass(frozen=True, slots=True, kw_only=True)
class Question:
    """A condition of the handbook that neither the message nor the other facts decide.

    The check passes it to the function in `Facts.ask`.
    """

    condition: int
    """The condition's number in the handbook, which is unique within a message type."""
    message: ediwire.message.Message = field(repr=False)
    """The message that is being checked."""
    use_case: str
    """The Prüfidentifikator or name of the use case that is being checked."""
    transaction: str | None
    """The transaction's number. It is `None` in the header and in types without transactions."""
    path: str
    """The attribute that the rule is about, whether it is set or not."""
    value: str | None
    """The value as sent, where the rule is about an element or a code that is there."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Facts:
    """What your application knows and a message does not say, for `check_ahb` and `respond`.

    Many conditions of a handbook depend on such knowledge, and stay undecided without it. One
    object can serve all messages, unless it has a `request`. The mappings are only asked for single
    keys, so they may be backed by a database.
    """

    roles: Mapping[str, str | Collection[str]] = field(default_factory=dict)
    """The market role or roles of each market partner ID (MP-ID), such as `LF`, `NB` or `MSB`."""
    sectors: Mapping[str, Sector] = field(default_factory=dict)
    """The sector, `Strom` or `Gas`, of each MP-ID that is a GLN.

    The IDs that BDEW and DVGW issue show their sector themselves.
    """
    conditions: Mapping[str, Mapping[int, bool]] = field(default_factory=dict)
    """The truth of conditions by message type and number, as in `{"MSCONS": {1: True}}`.

    A key with a version, such as `"MSCONS 2.4c"`, takes precedence over the type alone.
    """
    ask: Callable[[Question], bool | None] | None = None
    """A function that is called for each condition that is still open.

    It returns whether the condition holds, or `None` to leave it undecided.
    """
    now: datetime | None = None
    """When the message arrived, for times that must not lie in the future. By default it is now."""
    code_lists: Mapping[str, Collection[str]] = field(default_factory=dict)
    """The codes of each list by its name, such as `E_0622 Ablehnung` or `OBIS 4`.

    A value that is not in its list is an error, unless the list holds `"..."` for further codes.
    """
    request: ediwire.message.Message | None = field(default=None, repr=False)
    """The message that the checked one answers, for the conditions that speak of the request."""

    def __post_init__(self) -> None:
        if self.now is not None and self.now.utcoffset() is None:
            raise ValueError("now: expected a datetime with a time zone")
        if self.request is not None and not isinstance(self.request, ediwire.message.Message):
            found = type(self.request).__name__
            raise TypeError(f"request: expected the message that is answered, found {found}")
        if isinstance(self.conditions, dict):
            for key, answers in self.conditions.items():
                _check_answers(key, answers)

    def roles_of(self, mp_id: str) -> frozenset[str] | None:
        """Return the roles of the market partner `mp_id`, or `None` if they are not given."""
        roles = self.roles.get(mp_id)
        if roles is None:
            return None
        return frozenset([roles] if isinstance(roles, str) else roles)

    def codes_of(self, name: str) -> Collection[str] | None:
        """Return the codes of the list called `name`, or `None` if they are not given."""
        codes = self.code_lists.get(name)
        if isinstance(codes, str):
            raise TypeError(f"code_lists[{name!r}]: expected a collection, found {codes!r}")
        return codes

    def sector_of(self, mp_id: str) -> Sector | None:
        """Return the sector that is given for the market partner `mp_id`, or else `None`."""
        sector = self.sectors.get(mp_id)
        if sector not in (None, "Strom", "Gas"):
            raise ValueError(f"sectors[{mp_id!r}]: expected 'Strom' or 'Gas', found {sector!r}")
        return sector

    @classmethod
    def from_dict(cls, data: object) -> Facts:
        """Build facts from JSON data.

        Args:
            data: A mapping with any of the keys `roles`, `sectors`, `conditions`, `code_lists` and
                `now`. The last is a time in ISO 8601.

        Raises:
            ValueError: A key or a value is not as expected.
        """
        given = _object(data, "facts")
        for key in given.keys() - {"roles", "sectors", "conditions", "code_lists", "now"}:
            raise ValueError(
                f"facts: expected roles, sectors, conditions, code_lists or now, found {key!r}"
            )

        def entries(name: str) -> Collection[tuple[str, object]]:
            return _object(given.get(name, {}), name).items()

        return cls(
            roles={key: _roles(value, key) for key, value in entries("roles")},
            sectors={key: _sector(value, key) for key, value in entries("sectors")},
            conditions={key: _answers(value, key) for key, value in entries("conditions")},
            code_lists={key: _codes(value, key) for key, value in entries("code_lists")},
            now=_time(given.get("now")),
        )


def _restore(facts: Facts, state: list[object]) -> None:
    """Opens a pickle, also one that ends before `code_lists` or `request`."""
    later: list[object] = [{}, None]
    missing = len(fields(facts)) - len(state)
    for each, value in zip(fields(facts), state + later[len(later) - missing :], strict=True):
        object.__setattr__(facts, each.name, value)


setattr(Facts, "__setstate__", _restore)  # noqa: B010


def _check_answers(key: object, answers: object) -> None:
    if not isinstance(key, str) or not isinstance(answers, Mapping):
        raise TypeError("conditions: expected answers by message type, as in {'MSCONS': {1: True}}")
    for number, answer in answers.items():
        if not isinstance(number, int) or not isinstance(answer, bool):
            found = f"{number!r}: {answer!r}"
            raise TypeError(f"conditions[{key!r}]: expected a number and a bool, found {found}")


def _object(value: object, place: str) -> dict[str, object]:
    if not isinstance(value, Mapping):
        raise ValueError(f"{place}: expected an object, found {type(value).__name__}")
    return {str(key): item for key, item in value.items()}


def _roles(value: object, mp_id: str) -> list[str]:
    roles = value if isinstance(value, list) else [value]
    if not all(isinstance(role, str) for role in roles):
        raise ValueError(f"roles.{mp_id}: expected a role or a list of roles, found {value!r}")
    return [str(role) for role in roles]


def _codes(value: object, name: str) -> frozenset[str]:
    if not isinstance(value, list) or not all(isinstance(code, str) for code in value):
        raise ValueError(f"code_lists.{name}: expected a list of strings, found {value!r}")
    return frozenset(value)


def _sector(value: object, mp_id: str) -> Sector:
    if value not in ("Strom", "Gas"):
        raise ValueError(f"sectors.{mp_id}: expected 'Strom' or 'Gas', found {value!r}")
    return "Strom" if value == "Strom" else "Gas"


def _answers(value: object, key: str) -> dict[int, bool]:
    answers = {}
    for number, answer in _object(value, f"conditions.{key}").items():
        if not number.isdecimal() or not isinstance(answer, bool):
            found = f"{number!r}: {answer!r}"
            raise ValueError(f"conditions.{key}: expected a number and a bool, found {found}")
        answers[int(number)] = answer
    return answers


def _time(value: object) -> datetime | None:
    if value is None:
        return None
    try:
        return datetime.fromisoformat(str(value))
    except ValueError:
        raise ValueError(f"now: expected an ISO 8601 time, found {value!r}") from None
