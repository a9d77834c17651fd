"""The entry point of the `miggen` command, which must also start without the generator extra."""

import sys
from importlib.util import find_spec

_EXTRA = (
    "black",
    "click",
    "filelock",
    "jinja2",
    "lark",
    "lxml",
    "markupsafe",
    "msgspec",
    "openpyxl",
    "pdfminer",
    "pdfplumber",
    "platformdirs",
    "pypdfium2",
    "rich",
)


def main() -> None:
    if missing := [name for name in _EXTRA if find_spec(name) is None]:
        print(
            f"miggen needs its 'generator' extra (missing: {', '.join(missing)}).\n"
            "In a checkout of miggen, install it with:\n\n"
            '    pip install ".[generator]"',
            file=sys.stderr,
        )
        sys.exit(2)
    from miggen.cli import run

    run()


if __name__ == "__main__":
    main()
