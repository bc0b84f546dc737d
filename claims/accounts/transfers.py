"""Which transfers of coverage take a part of a claim, and how much (BP 28)."""

from collections.abc import Iterable, Mapping
from datetime import date
from decimal import Decimal

from django.core.exceptions import NON_FIELD_ERRORS

from claims.dossier import load_dossiers
from claims.models import Claim
from policies.models import Transfer
from policies.provisions.basic.numbers import ONE, ZERO, total
from policies.provisions.wording import day, percent

from .positions import Party


class Division:
    """The part of a claim that goes to each transferee.

    Those `paid_before` keep the part that they had. `answered` is the payer's word, by transfer.
    """

    def __init__(
        self, claim: Claim, paid_before: Iterable[Party], answered: Mapping[int, Decimal]
    ) -> None:
        self.answered = answered
        self.parts: dict[Transfer, Decimal] = {}
        self.in_doubt: list[Transfer] = []
        self.warnings: list[str] = []
        self.problems: dict[str, str] = {}
        transfers = list(claim.unit.policy.transfers.order_by("pk"))
        if not transfers:
            return
        dossiers = load_dossiers([claim.unit.policy_id])
        claim = dossiers.claim(claim)
        self.unit_ids = {unit.pk for unit in dossiers.units_of(claim)}
        self.days_of_loss: list[date | None] = [
            when
            for cause in dossiers.causes(claim)
            for when in (cause.known_by, cause.ended_on or cause.known_by)
        ]
        earlier = {party.transfer_id: party.part for party in paid_before}
        for transfer in transfers:
            if part := earlier.get(transfer.pk):
                self.warnings.append(f"{transfer.name} has {percent(part)} of this claim.")
                self.parts[transfer] = part
            elif transfer.unit_id in (None, *self.unit_ids):
                self._weigh(transfer)
        if total(self.parts.values()) > ONE:
            self.problems[NON_FIELD_ERRORS] = "The transfers come to more than the whole claim."

    def _weigh(self, transfer: Transfer) -> None:
        named = f"The transfer of {transfer}"
        since = transfer.counts_from
        if not since:
            self.warnings.append(f"{named} has no written approval, so it counts for nothing.")
            return
        days = self.days_of_loss
        is_dated = bool(days) and None not in days
        covered = [when for when in days if when and when >= since]
        is_of_the_whole_claim = not transfer.unit_id or len(self.unit_ids) == 1
        if is_dated and not covered:
            self.warnings.append(f"{named} counts from {day(since)}, after the loss (BP 28).")
        elif is_dated and covered == days and is_of_the_whole_claim:
            self.warnings.append(f"{named} counts from {day(since)}, before the loss (BP 28).")
            self.parts[transfer] = transfer.part
        else:
            self._ask(transfer)

    def _ask(self, transfer: Transfer) -> None:
        self.in_doubt.append(transfer)
        part = self.answered.get(transfer.pk)
        name = f"transfer{transfer.pk}"
        if part is None:
            self.problems[name] = (
                f"The transfer of {transfer} may cover only some of this loss. Say what part of "
                "the claim is the transferee's."
            )
        elif not 0 <= part <= transfer.part:
            self.problems[name] = f"Give from 0% to the {percent(transfer.part)} transferred."
        self.parts[transfer] = part or ZERO
