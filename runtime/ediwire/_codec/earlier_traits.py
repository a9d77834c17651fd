"""The traits of use cases for packages that miggen 0.2.0 or earlier generated.

Those packages have no module `_traits`, because their runtime knew these facts itself. This copy
keeps them behaving as they did, so it never changes. New facts go into `extracted/traits.json`.
"""

from collections import defaultdict


def earlier_traits(version: str) -> dict[str, dict[str, object]]:
    """The fields of `Traits` by Prüfidentifikator, for one version of a guide."""
    always_checked = "13003 13005 13010 13011 13020 13021 13022 13023 13026"
    checked_later = "13007 13008 13012 13018 13025"
    facts = (
        ("application", "VL", "13002 13017"),
        ("application", "EM", "13009 13013 13014 13015 13016 13019 13028"),
        ("application", "TL", f"{always_checked} {checked_later} 13027"),
        ("sector", "Gas", "13002 13008 13009"),
        ("sector", "Strom", "13017 13018 13019 13025"),
        ("series", "error", always_checked),
        ("series", "error" if version > "2.4a" else "warning", checked_later),
        ("series_except", r"7-\d+:5[234]\.", "13008"),
        ("kinds_of_values", ("Z10", "Z11", "Z12", "Z13", "Z35"), "17102 17103 19102 19103"),
    )
    found: dict[str, dict[str, object]] = defaultdict(dict)
    for name, value, use_cases in facts:
        for use_case in use_cases.split():
            found[use_case][name] = value
    return found
