"""Every route of the site, with who may open it and an address at which it has something."""

import re
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

from django.urls import URLResolver, get_resolver, reverse

from appraisals import adjustments, consents, events
from appraisals.evidence import add_evidence
from appraisals.models import Adjustment, Answer, Consent
from claims import lifecycle, review
from claims.accounts import posting, runs
from claims.models import CalendarFeed, LateFinding, Mail, Storm, UnmatchedNotice
from policies.book import determining, underwriting
from policies.formats.uploads import Upload
from policies.models import (
    Agent,
    ApiToken,
    Assignment,
    ClosingDay,
    EditionPin,
    FieldEvent,
    FieldPart,
    ImportJob,
    InterestRate,
    Misreport,
    ProcessorContract,
    RefusedEntry,
    Succession,
    Transfer,
    WrittenAgreement,
)
from policies.office import staff
from tests.appraisals.test_evidence import photograph
from tests.land import give_boundary, square
from tests.policies.imports.files import run, saved
from tests.weather import ORLEANS, daily, drought, report

ADJUSTER = "adjuster"
SUPERVISOR = "supervisor"
ADMINISTRATOR = "administrator"
OTHER_ADJUSTER = "other_adjuster"
OTHER_SUPERVISOR = "other_supervisor"
OWN_TEAM = {ADJUSTER, SUPERVISOR}
FIELD_STAFF = {*OWN_TEAM, OTHER_ADJUSTER, OTHER_SUPERVISOR}
STAFF = {*FIELD_STAFF, ADMINISTRATOR}
ANYONE = {*STAFF, "anonymous"}

_RULES = [
    (
        ANYONE,
        "sign-in sign-out setup password_reset password_reset_done password_reset_confirm "
        "health feed outbox service-worker",
    ),
    (
        STAFF,
        "home account password-change one-time-code one-time-setup one-time-stop token-revoke "
        "feed-settings reminders reminders-read agents agent-new agent-edit policyholders "
        "policyholder policyholder-new policyholder-edit policies policy policy-new "
        "succession succession-remove "
        "policy-history terms terms-list county-suggestions calculator calculate imports outlines",
    ),
    (
        {*OWN_TEAM, ADMINISTRATOR},
        "boundary double-cropping policy-edit policy-renew "
        "unit-new unit-edit line-new line-edit line-remove "
        "contracts-new contracts-edit contracts-copy agreements-new agreements-edit "
        "agreements-copy assignments-new assignments-edit assignments-copy transfers-new "
        "transfers-edit transfers-copy",
    ),
    (
        FIELD_STAFF,
        "conflict notice-new notice-preview units claims deadlines offline-pages letters "
        "offline-common carry unmatched-new storms storm",
    ),
    (
        OWN_TEAM,
        "production-upload "
        "notice notice-pdf notice-edit notice-discard notice-confirm notice-contact "
        "late-finding unit unit-history season causes combine finding inspection inspection-new "
        "appraisal-new appraisal-preview appraisal-worksheet appraisal-strike production-new "
        "production-many production-strike consent-new consent-letter evidence evidence-new "
        "thumbnail sign claim claim-new claim-dates claim-submit claim-recall claim-withdraw "
        "claim-finish claim-defer claim-stop-waiting answer-take-back "
        "misreport misreport-remove line-unreported adjustment-new adjustment-strike "
        "companion-link companion-unlink prevented "
        "event-new event-remove part-new part part-remove "
        "claim-reopen claim-file case frozen-case report report-pdf denial "
        "letter letter-pdf letter-follow-up "
        "offline-unit log-call evidence-piece unmatched unmatched-close refused-drop "
        "unit-map measurement-new claim-weather storm-call storm-call-take-back",
    ),
    (
        {SUPERVISOR},
        "claim-approve claim-return claim-deny claim-refer payment payment-postpone assign "
        "late-report claim-delay claim-void posting-reverse debt-notice debt-repayment "
        "debt-costs statement statement-pdf payment-run",
    ),
    (
        {SUPERVISOR, OTHER_SUPERVISOR},
        "queue-next dashboard payments adjustments checks payment-run-new overpayments year-end "
        "claims-map county-shapes storm-share",
    ),
    (
        {ADMINISTRATOR},
        "terms-new terms-edit terms-edit-many terms-copy terms-missing counties county-edit "
        "coded types-edit practices-edit condition-new condition-edit condition-remove "
        "terms-remove "
        "types-new practices-new office office-edit office-history staff staff-new staff-edit "
        "import import-cancel import-undo import-new import-template export "
        "closing-days-new closing-days-remove weather weather-edit weather-fetch "
        "services mail-again mail-give-up import-stop "
        "editions-new editions-remove interest-rates-new interest-rates-remove",
    ),
]
RULES = {name: who for who, names in _RULES for name in names.split()}


def routes(patterns=None, prefix=""):
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        if isinstance(pattern, URLResolver):
            yield from routes(pattern.url_patterns, prefix + str(pattern.pattern))
        else:
            yield prefix + str(pattern.pattern), pattern


def _hail_and_drought():
    with TemporaryDirectory() as name:
        folder = Path(name)
        dry = drought((0, 40, 60, 0, 0, 0), first=date(2026, 6, 23), fips=ORLEANS)
        hail = saved(folder, daily(hail=[report()]), "260804_rpts.csv")
        run("import_weather", hail, saved(folder, dry))
    return Storm.objects.get()


def addresses(office, unit):
    """Give a unit one of everything, and return an address for each named page."""
    savoy = {"name": "savoy", "question": "Is it Savoy?", "words": "it is Savoy cabbage"}
    office.terms(unit.policy.crop, conditions=[{**savoy, "applies_if": "yes", "effect": "remark"}])
    notice = office.notice(unit, discovered=date(2026, 7, 1))
    deadline = office.deadlines(unit)["damage_notice"]
    line = office.field(unit)
    lifecycle.record_late_finding(
        LateFinding(deadline=deadline, can_adjust=True, reason="It still stood."),
        by=office.adjuster,
    )
    give_boundary(line, square(100))
    storm = _hail_and_drought()
    appraisal = office.appraise(unit, 10)
    record = office.harvest(unit, 30000)
    consent = Consent(line=line, action="destroy", given_on=date(2026, 8, 5))
    consents.give_consent(consent, practical_to_replant=False, by=office.adjuster)
    picture = Upload(photograph(), ".jpg")
    evidence = add_evidence(unit, picture, by=office.adjuster)
    day = date(2026, 3, 1)
    papers = {
        "contracts": ProcessorContract(
            policy=unit.policy, processor="P", acres=1, price=1, signed_on=day, received_on=day
        ),
        "agreements": WrittenAgreement(policy=unit.policy, number="W", terms="T", approved_on=day),
    }
    papers["assignments"] = Assignment(policy=unit.policy, name="A Bank", received_on=day)
    for paper in papers.values():
        underwriting.save_paper(paper, copy=picture)
    office.find(unit, facts={"second_crop": "none"})
    claim = office.submit(unit).claim
    denial = review.deny(claim, version=1, by=office.supervisor, clause="BP 12", reason="No.")
    lifecycle.reopen(claim, reason="On appeal")
    office.submit(unit)
    payment = office.approve(unit, note="A bank was added.").payments.get()
    today = date(2026, 8, 5)
    run, _ = runs.pay_many([payment.claim], paid_on=today, first_number="1", by=office.supervisor)
    check = run.postings.get()
    posting.reverse(check, reason="It was lost.", by=office.supervisor)
    papers["transfers"] = Transfer(policy=unit.policy, name="A Son", part=1, transferred_on=day)
    underwriting.save_paper(papers["transfers"], copy=picture)
    holder = unit.policy.policyholder
    Succession.objects.create(policyholder=holder, ended_on=today, name="A", ground="spouse")
    staff.issue_token(user=office.adjuster, name="T")
    CalendarFeed.objects.create(user=office.adjuster, digest=staff.digest("secret"))
    part = events.save_part(FieldPart(line=line, acres=10), by=office.adjuster)
    event = FieldEvent(unit=unit, line=line, kind="standing", on=date(2026, 8, 5))
    events.record_event(event, by=office.adjuster)
    why = {"clause": "BP 15(c)", "reason": "Hail was excluded.", "evidence": "The exclusion form"}
    adjustment = Adjustment(unit=unit, kind="amount", claim_kind="indemnity", amount=-100, **why)
    adjustments.record_adjustment(adjustment, by=office.adjuster)
    misreport = Misreport(line=line, approved_yield=700, reason="The packer's sheets")
    determining.save_misreport(misreport, by=office.adjuster)
    by_adjuster = {"received_at": notice.received_at, "taken_by": office.adjuster}
    unmatched = UnmatchedNotice.objects.create(insured="Lake Farm", place="Cabbage", **by_adjuster)
    RefusedEntry.objects.create(
        user=office.adjuster,
        entry="entry",
        policy=unit.policy,
        unit=unit,
        title="Record production",
        reason="Quantity: Enter a quantity.",
        made_at=notice.received_at,
    )
    by_path = {
        "mail": Mail.objects.create(to="a@example.com", refused_at=notice.received_at),
        "storms": storm,
        "unmatched": unmatched,
        "adjustments": adjustment,
        "parts": part,
        "events": event,
        "answers": Answer.objects.create(unit=unit, key="k", words="No", given_by=office.adjuster),
        "units": unit,
        "claims": claim,
        "policies": unit.policy,
        "policyholders": unit.policy.policyholder,
        "deadlines": deadline,
        "terms": office.terms(unit.policy.crop),
        "counties": unit.policy.county,
        "staff": office.adjuster,
        "agents": Agent.objects.create(name="An agent"),
        "tokens": ApiToken.objects.get(),
        "imports": ImportJob.objects.create(
            kind="book", state="done", started_by=office.administrator
        ),
        "closing-days": ClosingDay.objects.create(date=day, reason="Snow"),
        "editions": EditionPin.objects.create(
            crop="forage", crop_year=2020, state="WI", edition=2001
        ),
        "interest-rates": InterestRate.objects.create(starts=date(2026, 1, 1), percent=4),
        "types": line.type,
        "practices": line.practice,
        "lines": line,
        "inspections": appraisal.inspection,
        "appraisals": appraisal,
        "production": record,
        "consents": consent,
        "evidence": evidence,
        "denials": denial,
        "payments": payment,
        "runs": run,
        "postings": check,
        "letters": claim.letters.get(),
        **papers,
    }
    plain = {
        "filing": notice.filing,
        "crop": "cabbage",
        "kind": "book",
        "version": 2,
        "name": "savoy",
        "secret": "secret",
        "uidb64": "x",
        "token": "x",
        "entry": "entry",
    }
    found = {}
    for path, pattern in routes():
        if not path.startswith("api/"):
            parts = re.findall(r"([\w-]*)/<(?:\w+:)?(\w+)>", path) + re.findall(
                r"()>/<(\w+)>", path
            )
            values = {name: plain.get(name) or by_path[before].pk for before, name in parts}
            found[pattern.name] = reverse(pattern.name, kwargs=values)
    prevented = office.unit("canola", {"prevented": True})
    found["prevented"] = reverse("prevented", args=[prevented.pk])
    found["assign"] += f"?pick={unit.pk}"
    return found
