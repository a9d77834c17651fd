"""Derives `knowledge.json` from the clean guides: `python -m miggen.mend.learn GUIDE...`."""

import sys
from pathlib import Path

from miggen.tools.learn_knowledge import main

if __name__ == "__main__":
    if not sys.argv[1:]:
        sys.exit(__doc__)
    main([Path(name) for name in sys.argv[1:]])
