"""What an insured owes on an overpaid claim, and its interest (BP 24)."""

from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

from dateutil.relativedelta import relativedelta

from ..wording import day, dollars, percent, plural
from .interest import Accrual
from .numbers import NO_DOLLARS, ZERO, cents, total

MONTHLY_RATE = Decimal("0.0125")
FREE_OF_INTEREST = timedelta(days=30)
PART_OF_A_MONTH = "A part of a month bears interest by its days."


class Months(NamedTuple):
    """Whole calendar months, and some days out of the length of the next."""

    whole: int = 0
    days: int = 0
    length: int = 1

    @classmethod
    def between(cls, start: date, end: date) -> "Months":
        elapsed = relativedelta(end, start)
        whole = elapsed.years * 12 + elapsed.months
        begins = start + relativedelta(months=whole)
        ends = start + relativedelta(months=whole + 1)
        return cls(whole, (end - begins).days, (ends - begins).days)

    @property
    def value(self) -> Decimal:
        return self.whole + Decimal(self.days) / self.length

    def __str__(self) -> str:
        if self.days:
            return f"{self.whole} {self.days}/{self.length} months"
        return plural(self.whole, "month")


@dataclass
class _Demand:
    """Principal that one notice asks for, or that still awaits its notice."""

    principal: Decimal
    arose_on: date
    noticed_on: date | None = None
    charged_for: Months = field(default_factory=Months)


@dataclass
class Debt:
    """One claim's money, played in the order of its dates."""

    # What we owe the insured, when the balance is in their favor.
    credit: Decimal = NO_DOLLARS
    interest: Decimal = NO_DOLLARS
    costs: Decimal = NO_DOLLARS
    # All the interest that it has borne, whether paid or not.
    accruals: list[Accrual] = field(default_factory=list)
    _demands: list[_Demand] = field(default_factory=list)

    @property
    def principal(self) -> Decimal:
        return cents(total(each.principal for each in self._demands))

    @property
    def owed(self) -> Decimal:
        return self.principal + self.interest + self.costs

    @property
    def without_notice(self) -> Decimal:
        return cents(total(each.principal for each in self._demands if not each.noticed_on))

    @property
    def arose_on(self) -> date | None:
        return min((each.arose_on for each in self._demands), default=None)

    @property
    def noticed_on(self) -> date | None:
        return min((each.noticed_on for each in self._demands if each.noticed_on), default=None)

    def move(self, on: date, amount: Decimal) -> None:
        """A change in what we owe. Principal that it cancels was never due, and bears nothing."""
        self.credit += amount
        if self.credit < 0:
            self._demands.append(_Demand(-self.credit, on))
            self.credit = NO_DOLLARS
        newest_first = self._demands[::-1]
        left_over = self._pay_principal(self.credit, newest_first)
        self.credit = self._pay_charges(left_over)

    def give_notice(self, on: date) -> None:
        for demand in self._demands:
            demand.noticed_on = demand.noticed_on or on

    def add_costs(self, amount: Decimal) -> None:
        self.costs += amount
        self.credit = self._pay_charges(self.credit)

    def receive(self, on: date, amount: Decimal) -> None:
        """Apply a repayment to costs, then interest, then principal (BP 24(c))."""
        self.accrue(on)
        left_over = self._pay_charges(amount)
        self.credit += self._pay_principal(left_over, list(self._demands))

    def accrue(self, on: date) -> None:
        """After the 30 days, interest runs from the notice itself (BP 24(b))."""
        for demand in self._demands:
            if not demand.noticed_on or on <= demand.noticed_on + FREE_OF_INTEREST:
                continue
            before = demand.charged_for
            now = Months.between(demand.noticed_on, on)
            if now.value <= before.value:
                continue
            time = str(now)
            if before.value:
                time = f"({now} − {before})"
            accrual = Accrual(
                f"From the notice of {day(demand.noticed_on)} to {day(on)}",
                f"{dollars(demand.principal)} × {percent(MONTHLY_RATE)} × {time}",
                cents(demand.principal * MONTHLY_RATE * (now.value - before.value)),
            )
            self.accruals.append(accrual)
            self.interest += accrual.amount
            demand.charged_for = now

    def _pay_charges(self, amount: Decimal) -> Decimal:
        """Pay the costs and then the interest, and return what is left over."""
        to_costs = min(amount, self.costs)
        to_interest = min(amount - to_costs, self.interest)
        self.costs -= to_costs
        self.interest -= to_interest
        return amount - to_costs - to_interest

    def _pay_principal(self, amount: Decimal, in_order: list[_Demand]) -> Decimal:
        """Pay the demands in the order given, and return what is left over."""
        for demand in in_order:
            paid = min(amount, demand.principal)
            demand.principal -= paid
            amount -= paid
        self._demands = [each for each in self._demands if each.principal > ZERO]
        return amount
