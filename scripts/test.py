"""Sets everything up and runs the tests. Arguments go to pytest: `-m slow` runs the slow ones."""

import sys

from environment import python, set_up

set_up()
python("-m", "pytest", "--numprocesses=auto", "--maxprocesses=4", *sys.argv[1:])
