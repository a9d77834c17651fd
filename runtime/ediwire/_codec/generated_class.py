"""Finds the generated class behind an application's subclass, to find its package and rules."""


def generated_class(cls: type) -> type | None:
    """Return the generated message class that `cls` is or derives from, if there is one."""
    for base in reversed(cls.__mro__):
        if "announces" in base.__dict__:
            return base
    return None
