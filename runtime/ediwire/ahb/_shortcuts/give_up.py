"""How a shortcut says that it cannot be sure of the plain check's findings."""


class CannotShortcut(Exception):
    """Ends the attempt, so that the message is checked without this shortcut."""


IRREGULAR = (ArithmeticError, AttributeError, TypeError, ValueError)
"""What reading an object raises if it holds something that cannot be written."""
