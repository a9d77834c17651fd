"""The sums of an invoice, by the INVOIC MIG's remarks and the steps 815 to 910 of E_0406."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from ediwire._amounts.figures import (
    CENT,
    ZERO,
    AmountCheck,
    AmountRange,
    Figure,
    as_stated,
    first,
    number,
    total,
)
from ediwire._amounts.position import municipal_discounts, net_amount
from ediwire._codec.node import Node

_INSTALMENTS = 12
"""One prepaid amount may stand for the instalments of a year, each with its own rounded tax."""


class _Rate(NamedTuple):
    percent: Decimal | None
    category: str

    @classmethod
    def of(cls, group: Node) -> "_Rate":
        tax = first(group, "TAX")
        return cls(number(tax, 5, 4), tax.value(6) if tax else "")

    def __str__(self) -> str:
        return f"{self.percent}% {self.category}"

    @property
    def untaxed(self) -> list[Decimal]:
        """Outside the standard category, as under reverse charge, a tax of nought is right too."""
        return [] if self.category == "S" else [ZERO]


class Invoice:
    """Checks each amount after those that it follows from."""

    def __init__(self, root: Node, amounts: AmountCheck) -> None:
        self._amounts = amounts
        groups: dict[str, list[Node]] = defaultdict(list)
        for child in root.children:
            groups[child.layout.opening.tag].append(child)
        self._positions, self._taxes = groups["LIN"], groups["TAX"]
        self._sums: dict[str, list[Node]] = defaultdict(list)
        for group in groups["MOA"]:
            if moa := first(group, "MOA"):
                self._sums[moa.value(1)].append(moa)

    def check(self) -> None:
        reason = "the taxable amounts and their tax"
        gross = self._amounts.check(self._sum("77"), self._with_tax(), "amount-total", reason)
        discount = self._discount()
        payable = total([gross], [discount])
        due = total([payable], [self._prepaid(payable)])
        reason = "the invoice's total less what is prepaid and the Gemeinderabatt"
        self._amounts.check(self._sum("9"), due, "amount-due", reason)

    def _sum(self, qualifier: str) -> Node | None:
        return next(iter(self._sums[qualifier]), None)

    def _with_tax(self) -> Figure | None:
        """The sum of MOA+125 and MOA+161 of all rates."""
        if not self._taxes:
            for position in self._positions:
                net_amount(position, self._amounts)
            return None
        figures = []
        for group, derived in zip(self._taxes, self._taxable_amounts(), strict=True):
            rate = _Rate.of(group)
            reason = f"the positions at {rate}" if self._positions else "the total less its tax"
            base = self._amounts.check(
                first(group, "MOA", "125"), derived, "amount-taxable", reason
            )
            tax = None
            if base is not None and rate.percent is not None:
                tax = base.times(rate.percent / 100)
            moa, reason = first(group, "MOA", "161"), f"{rate.percent}% of the taxable amount"
            figures += [base, self._amounts.check(moa, tax, "amount-tax", reason, rate.untaxed)]
        return total(figures)

    def _taxable_amounts(self) -> list[Figure | None]:
        """What MOA+125 should be, for each rate in the sums."""
        if not self._positions:
            return [self._taxable_by_total(group) for group in self._taxes]
        by_rate: dict[_Rate, list[Figure | None]] = defaultdict(list)
        places: dict[_Rate, Node] = {}
        for position in self._positions:
            rate = _Rate.of(position)
            by_rate[rate].append(net_amount(position, self._amounts))
            places.setdefault(rate, first(position, "TAX") or position)
        rates = [_Rate.of(group) for group in self._taxes]
        if any(rate.percent is None for rate in (*rates, *by_rate)):
            return [None for _ in rates]
        if lacking := [rate for rate in by_rate if rate not in rates]:
            for rate in lacking:
                if amount := total(by_rate[rate]):
                    reason, found = f"the positions at {rate}", "no sum for this rate"
                    self._amounts.report(
                        places[rate], "amount-taxable", amount.right, reason, found
                    )
            return [None for _ in rates]  # Any of the sums may hold those positions.
        stated = [as_stated(first(group, "MOA", "125")) for group in self._taxes]
        # Of several sums for one rate, the last must hold what the others have left.
        return [
            (
                None
                if rate in rates[index + 1 :]
                else total(by_rate[rate], (stated[i] for i in range(index) if rates[i] == rate))
            )
            for index, rate in enumerate(rates)
        ]

    def _taxable_by_total(self, group: Node) -> Figure | None:
        """A cancellation has no positions. Its MOA+125 is wrong if tax and total agree on it."""
        percent, tax = _Rate.of(group).percent, number(first(group, "MOA", "161"))
        own, *others = [
            as_stated(first(each, "MOA", qualifier))
            for each in (group, *(other for other in self._taxes if other is not group))
            for qualifier in ("125", "161")
        ]
        left = total([as_stated(self._sum("77"))], others)
        if percent is None or own is None or left is None:
            return None
        fits = [each.times(percent / 100).stated == tax for each in (own, left)]
        return left if fits == [False, True] else None

    def _discount(self) -> Figure | None:
        """MOA+Z01 of the sums, which is nought where it is left out."""
        moa, reason = self._sum("Z01"), "the Gemeinderabatt of the positions"
        parts = [each for p in self._positions for each in municipal_discounts(p, self._amounts)]
        derived = total(parts) if self._positions else None
        if moa:
            return self._amounts.check(moa, derived, "amount-discount", reason)
        if derived and derived.stated and (due := self._sum("9")):
            self._amounts.report(due, "amount-discount", derived.right, reason, "no MOA+Z01")
            return Figure(ZERO, derived.right)
        return Figure.sound(ZERO)

    def _prepaid(self, payable: Figure | None) -> Figure | None:
        """The sum of the prepaid amounts, which the MOA+113 of the rates must add up to as well."""
        listed = self._sums["113"]
        groups = [group for group in self._taxes if first(group, "MOA", "113")]
        by_rate = [moa for group in groups if (moa := first(group, "MOA", "113"))]
        paid, taxed = total(map(as_stated, listed)), total(map(as_stated, by_rate))
        figures = [as_stated(moa) for moa in by_rate]
        if listed and by_rate and paid and taxed and paid.stated != taxed.stated:
            # The amount due tells which of the two sums the sender has meant.
            due = total([payable], [taxed])
            if due and due.stated == number(self._sum("9")):
                self._make_up(listed, len(listed) - 1, taxed, "what is prepaid at all rates")
                paid = Figure(paid.stated, taxed.right)
            else:
                odd = (i for i, group in enumerate(groups) if not self._tax_fits(group, figures[i]))
                index = next(odd, len(groups) - 1)
                figures[index] = self._make_up(by_rate, index, paid, "the prepaid amounts")
        for group, figure in zip(groups, figures, strict=True):
            rate, tax = _Rate.of(group), self._prepaid_tax(group, figure)
            reason = f"the {rate.percent}% in what is prepaid"
            if not self._tax_fits(group, figure and Figure.sound(figure.stated)):
                self._amounts.check(first(group, "MOA", "115"), tax, "amount-prepaid", reason)
        return paid

    def _make_up(
        self, moas: Sequence[Node], index: int, whole: Figure, reason: str
    ) -> Figure | None:
        """Compare one of several amounts with what remains of the whole after the others."""
        others = [as_stated(moa) for i, moa in enumerate(moas) if i != index]
        reason += ", less the others here" if others else ""
        return self._amounts.check(moas[index], total([whole], others), "amount-prepaid", reason)

    def _tax_fits(self, group: Node, prepaid: Figure | None) -> bool:
        stated, tax = number(first(group, "MOA", "115")), self._prepaid_tax(group, prepaid)
        if stated is None or tax is None:
            return True
        return tax.right.holds(stated) or stated in _Rate.of(group).untaxed

    def _prepaid_tax(self, group: Node, prepaid: Figure | None) -> Figure | None:
        """MOA+115 is the tax within MOA+113, give or take half a cent for each payment."""
        percent = _Rate.of(group).percent
        if prepaid is None or percent is None or percent < 0:
            return None
        usual = prepaid.right.times(percent / (100 + percent)).usual
        leeway = (CENT * max(len(self._sums["113"]), _INSTALMENTS) / 2).quantize(CENT)
        return Figure(usual, AmountRange(usual, usual - leeway, usual + leeway))
