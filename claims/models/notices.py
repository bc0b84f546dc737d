from datetime import date, datetime

from django.db import models
from django.urls import reverse

from appraisals.models import CauseOfLoss, by_staff, cause_choices, copied_from
from policies.models import Unit
from policies.models.columns import json_column, measured, never_deleted, tracked
from policies.provisions.basic.case import ClaimKind
from policies.provisions.basic.causes import CAUSES
from policies.provisions.basic.duties import NoticeKind

OPENS = {
    NoticeKind.DAMAGE: ClaimKind.INDEMNITY,
    NoticeKind.REVENUE: ClaimKind.INDEMNITY,
    NoticeKind.PREVENTED: ClaimKind.PREVENTED,
    NoticeKind.REPLANT: ClaimKind.REPLANT,
}


@tracked(indexed="unit")
class Notice(models.Model):
    """One unit's part of a filing. It is a draft until it has a time of receipt."""

    class Method(models.TextChoices):
        TELEPHONE = "telephone", "By telephone"
        IN_PERSON = "in_person", "In person"
        WRITING = "writing", "In writing or by email"

    class Intention(models.TextChoices):
        HARVEST = "harvest", "Care for it and harvest"
        REPLANT = "replant", "Replant"
        OTHER_USE = "other_use", "Put it to another use"
        DESTROY = "destroy", "Destroy or abandon it"

    filing = models.UUIDField(db_index=True)
    unit = models.ForeignKey(Unit, models.PROTECT, related_name="notices")
    kind = models.CharField("notice of", max_length=20, choices=NoticeKind.options())
    given_by = models.CharField(max_length=200)
    method = models.CharField("how", max_length=10, choices=Method)
    occurred_on = models.DateField("damage occurred on", null=True, blank=True)
    discovered_on = models.DateField(null=True, blank=True)
    discovered_time = models.TimeField("at (if known)", null=True, blank=True)
    received_at = models.DateTimeField(null=True, blank=True)
    confirmed_at = models.DateTimeField("confirmed in writing at", null=True, blank=True)
    contacted_at = models.DateTimeField("first contact at", null=True, blank=True)
    # Percent of the damage, by cause code.
    causes = json_column()
    # The season's dates that it gave, and what the unit held for each before that.
    stated = json_column()
    displaced = json_column()
    acres = measured("acres affected", null=True, blank=True)
    intention = models.CharField(
        "the insured means to", max_length=10, choices=Intention, blank=True
    )
    intends_to_claim = models.BooleanField("the insured intends to claim", default=True)
    remarks = models.TextField(max_length=2000, blank=True)
    entered_by = by_staff()
    entered_at = models.DateTimeField(auto_now_add=True)
    copy_of = copied_from(db_index=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["filing", "unit"], name="one_notice_per_filing_and_unit"
            ),
            models.CheckConstraint(
                name="damage_was_discovered",
                condition=~models.Q(kind="damage") | models.Q(discovered_on__isnull=False),
            ),
        ]
        indexes = [
            models.Index(fields=["entered_by"], condition=models.Q(received_at=None), name="drafts")
        ]

    def __str__(self) -> str:
        return self.get_kind_display()

    def get_absolute_url(self) -> str:
        return reverse("notice", args=[self.filing])

    @property
    def is_oral(self) -> bool:
        return self.method != self.Method.WRITING

    @property
    def is_of_replanting(self) -> bool:
        kinds = (NoticeKind.REPLANT, NoticeKind.REPLANT_UPLAND)
        return self.kind in kinds or self.intention == self.Intention.REPLANT

    @property
    def discovered(self) -> date | None:
        """On the county's clock, with the time if it is known."""
        if self.discovered_on and self.discovered_time is not None:
            return datetime.combine(self.discovered_on, self.discovered_time)
        return self.discovered_on

    @property
    def damaged_on(self) -> date | None:
        return self.occurred_on or self.discovered_on

    def claims_wanted(self) -> list[ClaimKind]:
        kind = NoticeKind(self.kind)
        policy = self.unit.policy
        wanted = []
        if kind in OPENS and self.intends_to_claim:
            wanted.append(OPENS[kind])
        if kind is NoticeKind.DAMAGE and self.is_of_replanting and not policy.catastrophic:
            wanted.append(ClaimKind.REPLANT)
        return [each for each in wanted if each in policy.provisions.rules.claim_kinds]

    def reported_causes(self) -> list[CauseOfLoss]:
        is_paid_for = ClaimKind.REPLANT in self.unit.policy.provisions.rules.claim_kinds
        return [
            CauseOfLoss(
                code=code,
                percent=part,
                occurred_on=self.occurred_on,
                discovered_on=self.discovered_on,
                led_to_replanting=self.is_of_replanting and is_paid_for,
                prevented_planting=self.kind == NoticeKind.PREVENTED,
            )
            for code, part in self.causes.items()
        ]

    @property
    def causes_in_words(self) -> str:
        return ", ".join(f"{CAUSES[code].name} {part}%" for code, part in self.causes.items())


@tracked()
class UnmatchedNotice(models.Model):
    """A notice taken where its policy could not be looked up. It keeps its time of receipt."""

    insured = models.CharField("name of the insured", max_length=200)
    policy_number = models.CharField(max_length=40, blank=True, help_text="If they know it.")
    phone = models.CharField("their phone", max_length=40, blank=True)
    place = models.CharField("crop, county and fields", max_length=300)
    kind = models.CharField(
        "notice of", max_length=20, choices=NoticeKind.options(), default=NoticeKind.DAMAGE.value
    )
    cause = models.CharField(max_length=2, choices=cause_choices, blank=True)
    discovered_on = models.DateField("damage discovered on", null=True, blank=True)
    discovered_time = models.TimeField("at (if known)", null=True, blank=True)
    occurred_on = models.DateField("damage occurred or began on", null=True, blank=True)
    method = models.CharField(
        "given", max_length=10, choices=Notice.Method, default=Notice.Method.IN_PERSON
    )
    given_by = models.CharField(max_length=200, blank=True, help_text="If not by the insured.")
    received_at = models.DateTimeField()
    remarks = models.TextField(max_length=2000, blank=True)
    taken_by = by_staff()
    # It is closed by the filing that it became, or for a reason.
    closed_by = by_staff(null=True, blank=True)
    filing = models.UUIDField(null=True, blank=True)
    closed_because = models.CharField(max_length=1000, blank=True)

    class Meta:
        triggers = [never_deleted()]
        indexes = [
            models.Index(
                fields=["received_at"], condition=models.Q(closed_by=None), name="notices_to_match"
            )
        ]

    def __str__(self) -> str:
        return f"Notice from {self.insured}"

    def get_absolute_url(self) -> str:
        return reverse("unmatched", args=[self.pk])
