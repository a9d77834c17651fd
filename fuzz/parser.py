"""Coverage-guided fuzzing of all that takes a partner's input. It is not part of CI.

    pip install atheris==3.0.0 pydantic
    python fuzz/parser.py -max_total_time=600 -timeout=20 -max_len=4000 $(mktemp -d) [SEEDS...]

An empty first folder is filled with the example of each use case in force. `trials.py` says what
counts as a crash.
"""

import random
import sys
from importlib import import_module
from pathlib import Path
from pkgutil import walk_packages

import atheris

# The generated readers repeat a few patterns, and instrumenting them would take minutes.
with atheris.instrument_imports(include=["ediwire"]):
    import ediwire

    for found in walk_packages(ediwire.__path__, "ediwire."):
        if not found.name.startswith("ediwire.command"):
            import_module(found.name)

from inputs import examples, mutated
from trials import try_input


def mutate(data: bytes, most: int, seed: int) -> bytes:
    """Random bytes seldom pass the syntax check, behind which the handbook and the answers lie."""
    chance = random.Random(seed)
    if chance.random() < 0.3:
        return bytes(atheris.Mutate(data, most))
    return mutated(data, chance)[:most]


if __name__ == "__main__":
    seeds = examples()  # This also loads the modules, which would count as a slow input.
    folder = next((Path(name) for name in sys.argv[1:] if not name.startswith("-")), None)
    if folder and folder.is_dir() and not any(folder.iterdir()):
        for name, example in seeds.items():
            (folder / name).write_bytes(example)
    atheris.Setup(sys.argv, try_input, custom_mutator=mutate)
    atheris.Fuzz()
