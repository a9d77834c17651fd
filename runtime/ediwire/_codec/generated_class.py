"""Applications may subclass a message class, and its package and rules are still the original's."""


def generated_class(cls: type) -> type | None:
    """The class itself, or the one of which it is a subclass; `None` if it is no guide's."""
    for base in reversed(cls.__mro__):
        if "announces" in base.__dict__:
            return base
    return None
