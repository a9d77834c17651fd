"""What the generator asks about requests and answers, over all editions at hand."""

from collections.abc import Iterable, Sequence

from miggen.base.kinds import Model
from miggen.base.versions import version_order
from miggen.overview.model import Overview, Pair


def overviews_in(models: Iterable[Model]) -> list[Overview]:
    """Returns the overviews among the models, oldest version first."""
    found = (model for model in models if isinstance(model, Overview))
    return sorted(found, key=lambda model: version_order(model.source.version))


class Pairs:
    """The pairs of request and answer. They may name use cases that a package does not have.

    A pair of an earlier edition holds until a later one lists both of its use cases without
    pairing them. So the modules of an earlier handbook keep their pairs when BDEW drops a use case.
    """

    def __init__(self, models: Iterable[Model]) -> None:
        pairs: list[Pair] = []
        self._places: dict[str, tuple[str, ...]] = {}
        for overview in overviews_in(models):
            listed = {step.use_case for step in overview.steps}
            listed.update(*((pair.request, pair.answer) for pair in overview.pairs))
            pairs = [pair for pair in pairs if not {pair.request, pair.answer} <= listed]
            pairs += overview.pairs
            self._places |= {each.key: each.places for each in overview.references}
        self.all = sorted(pairs, key=lambda pair: (pair.request, pair.answer))

    def answers_to(self, request: str) -> list[Pair]:
        return [pair for pair in self.all if pair.request == request]

    def requests_of(self, answer: str) -> list[Pair]:
        return [pair for pair in self.all if pair.answer == answer]

    def places_of(self, pair: Pair) -> tuple[str, ...]:
        """Returns where the answer refers to the request, such as `("SG6 RFF+TN DE1154",)`."""
        return self._places.get(pair.reference, (pair.reference,) if " " in pair.reference else ())


def without_request(overview: Overview) -> list[str]:
    """Returns the use cases that refer to a transaction, and are the answer of no pair."""
    referring = {step.use_case for step in overview.steps if step.to_transaction} - {""}
    return sorted(referring - {pair.answer for pair in overview.pairs})


def ask_for_request(document: str, use_cases: Sequence[str]) -> str:
    """Returns the report's sentence about use cases for which no request is known."""
    return (
        f"{document}: no request is known for {', '.join(use_cases)}, in spite of a reference to a"
        f" transaction; a correction of the Anwendungsübersicht at 'pair REQUEST {use_cases[0]}'"
        " adds one"
    )
