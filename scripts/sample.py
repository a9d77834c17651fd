"""Sets everything up, builds bindings from the sample guide and reads a message with them.

The model and the package go to build/sample/.
"""

from environment import python, set_up

set_up(tools=False)
python(
    *("-m", "miggen", "build", "examples/WETTER_1.0.pdf", "--package", "wetterdienst"),
    *("--extracted", "build/sample/extracted", "--out", "build/sample"),
)
python("-m", "wetterdienst", "show", "../../examples/wetter.edi", folder="build/sample")
print("\nThe bindings are in build/sample/wetterdienst/wetter/v1_0.py")
