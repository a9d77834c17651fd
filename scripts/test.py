"""Sets everything up and runs the tests. Arguments go to pytest: `-m slow` runs the slow ones."""

import sys

from environment import python, set_up

set_up()
parallel = ("--numprocesses=auto", "--maxprocesses=4", "--dist=loadgroup")
python("-m", "pytest", *parallel, *sys.argv[1:])
