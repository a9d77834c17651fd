"""Finds the data that ships with miggen."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent.parent
"""The folder of the package `miggen`."""


def data_folder(name: str) -> Path:
    """Returns the shipped folder `templates` or `extracted`, installed or in the checkout."""
    installed = PACKAGE / "_data" / name
    return installed if installed.is_dir() else PACKAGE.parent.parent / name
