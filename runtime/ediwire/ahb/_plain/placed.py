"""Turns the finding at a node of the tree into one of the AHB check."""

from dataclasses import fields
from typing import Any

from ediwire.ahb.finding import AhbFinding
from ediwire.findings import Finding


def ahb_finding(placed: Finding, **more: Any) -> AhbFinding:
    """Copy a finding into an `AhbFinding`, adding or replacing the given attributes."""
    return AhbFinding(**{each.name: getattr(placed, each.name) for each in fields(placed)} | more)
