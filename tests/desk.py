"""An adjuster's forms for one unit."""

from datetime import date, datetime, time
from decimal import Decimal

from django.urls import reverse

from .office import words
from .pages import attempt, refusal, send


class Desk:
    def __init__(self, office, unit, clock=None):
        self.office = office
        self.unit = unit
        self.clock = clock
        self.sign_in()

    def sign_in(self):
        self.client = self.office.client(self.office.adjuster)
        self.supervisor = self.office.client(self.office.supervisor)

    def on(self, day):
        """Move the clock to noon of a day of 2026, given as MM-DD, or of any day given in full."""
        when = date.fromisoformat(day if len(day) > 5 else f"2026-{day}")
        self.clock.move_to(
            datetime.combine(when, time(12), self.unit.policy.county.zone).timestamp()
        )
        self.sign_in()
        return self

    @property
    def today(self):
        return self.unit.policy.county.today().isoformat()

    def claim(self, kind="indemnity"):
        return self.unit.claims.get(kind=kind)

    def url(self, route, kind="indemnity"):
        return reverse(route, args=[self.claim(kind).pk])

    # Forms

    def send(self, route, *args, **typed):
        return send(self.client, reverse(route, args=[self.unit.pk, *args]), **typed)

    def find(self, field="A", **typed):
        return self.send("finding", self.office.field(self.unit, field).pk, **typed)

    def notice(self, cause="Hail", **typed):
        """In writing and at once, of damage that was discovered today."""
        usual = {"method": "writing", "cause": cause, "discovered_on": self.today}
        if self.unit.policy.units.count() > 1:
            usual["units"] = [self.unit.pk]
        address = reverse("notice-new", args=[self.unit.policy_id])
        return send(self.client, address, **{**usual, **typed})

    def event(self, kind, on, field="A", **typed):
        return self.send("event-new", kind=kind, on=f"2026-{on}", line=field, **typed)

    def appraise(self, per_acre, field="A", **typed):
        source = {"method": "elsewhere", "source": "A test"}
        return self.send("appraisal-new", line=field, per_acre=str(per_acre), **source, **typed)

    def ticket(self, quantity, field="A", **typed):
        return self.send("production-new", line=field, quantity=str(quantity), **typed)

    def consent(self, action, field="A"):
        line = self.office.field(self.unit, field).pk
        asked = {} if self.unit.policy.crop == "forage" else {"practical_to_replant": "no"}
        return self.send("consent-new", line=line, action=action, **asked)

    def revise(self, field="A", client=None, **typed):
        return send(client or self.client, self.line_url("line-edit", field), **typed)

    def line_url(self, route, field="A"):
        return reverse(route, args=[self.unit.pk, self.office.field(self.unit, field).pk])

    def unit_url(self, route):
        return reverse(route, args=[self.unit.pk])

    # Questions

    def questions(self, kind="indemnity"):
        """Those on the Finish page that stop the claim, as their names."""
        rows = self.client.get(self.url("claim-finish", kind)).context["rows"]
        return [row["unknown"].name for row in rows if not row["question"].can_wait]

    def question(self, name, kind="indemnity", field=None):
        rows = self.client.get(self.url("claim-finish", kind)).context["rows"]
        return next(
            row["question"]
            for row in rows
            if row["unknown"].name == name and (not field or row["unknown"].field.id == field)
        )

    def answer(self, name, value, typed=None, *, kind="indemnity", field=None, client=None):
        key = self.question(name, kind, field).key
        given = {key: value, **({f"{key}-typed": typed} if typed else {})}
        return send(client or self.client, self.url("claim-finish", kind), **given)

    # Results

    def due(self, kind="indemnity"):
        return self.office.due(self.unit, kind)

    def shows(self, amount, *clauses, kind="indemnity"):
        page = words(self.client.get(self.claim(kind).get_absolute_url()))
        assert self.due(kind) == Decimal(amount)
        for clause in clauses:
            assert clause in page

    def review_page(self, kind="indemnity", client=None):
        return (client or self.supervisor).get(self.claim(kind).get_absolute_url())

    def checks(self, weight, kind="indemnity"):
        """The words of those on the claim's page that are marked so."""
        found = self.review_page(kind).context["checks"]
        return " ".join(check.text for check in found if check.weight.value[1] == weight)

    def changes(self, kind="indemnity"):
        found = self.review_page(kind).context["changes"] or []
        return [(each["who"], each["what"], each["effect"]) for each in found]

    def not_approved(self, kind="indemnity", client=None, **typed):
        errors = refusal(client or self.supervisor, self.url("claim-approve", kind), **typed)
        return " ".join(errors.values())

    def deadline(self, duty):
        """Its day in 2026 as MM-DD, and its state."""
        row = self.office.deadlines(self.unit)[duty]
        return f"{row.due.astimezone(self.unit.policy.county.zone):%m-%d}", row.status[1]

    def refused(self, kind="indemnity", **typed):
        return " ".join(refusal(self.client, self.url("claim-submit", kind), **typed).values())

    def submit(self, kind="indemnity", **typed):
        return send(self.client, self.url("claim-submit", kind), **typed)

    def is_approvable(self, kind="indemnity"):
        return attempt(self.supervisor, self.url("claim-approve", kind)).status_code == 302

    def settle(self, kind="indemnity", note="", **typed):
        """Submit and approve, and give all that has been approved on the claim."""
        self.submit(kind, **typed)
        send(self.supervisor, self.url("claim-approve", kind), note=note)
        return self.claim(kind).approved

    def report(self, kind="indemnity"):
        claim = self.claim(kind)
        return words(self.client.get(reverse("report", args=[claim.pk, claim.settlements.count()])))
