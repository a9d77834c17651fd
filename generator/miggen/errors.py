"""The errors that the generator reports to its user, without a traceback."""


class MiggenError(Exception):
    """A fault in the input. The text names place and cause."""


class GuideError(MiggenError):
    """A guide that cannot be read whole, with every problem that was found in it."""

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(self.problems)


class NoGuideError(GuideError):
    """A file that is intact, but neither a MIG nor an AHB."""
