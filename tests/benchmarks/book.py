"""A made-up book: one adjuster's share is made through the services, then copied in SQL."""

from itertools import cycle

from django.apps import apps
from django.db import connection, transaction

from claims.upkeep.refresh import refresh_changed
from claims.upkeep.sweep import sweep
from policies.book import underwriting
from policies.models import Outline, Policy, Policyholder, Role, User

from .builder import DAY, Builder, field

UNITS = 500
CLAIMS = 125
TEAM = 5
# The original's ids are 9999xxxx. Copy 12 has 12xxxx, in its columns and in text that cites them.
ORIGINAL = 9999
SPAN = 10000
COPIED = {
    "policies": "User Policyholder Policy Unit Unit_workers AcreageLine FieldEvent Outline "
    "Boundary",
    "appraisals": "CauseOfLoss Inspection Appraisal ProductionRecord",
    "claims": "Notice Claim Deadline Event Reminder Settlement Review Approval Payment "
    "Posting Entry Letter",
}
CITING_IDS = {"username", "name", "number", "words", "farm", "reference", "key", "case"}
SURNAMES = """Anderson Baker Carlson Dahl Erickson Fischer Garcia Hansen Iverson Jensen Klein Larson
Miller Nelson Olson Peterson Quist Ramirez Schmidt Thompson Ulrich Vang Wagner Young Zeller"""


def copied_models():
    """With the history tables of those that have one."""
    own = [apps.get_model(app, name) for app, names in COPIED.items() for name in names.split()]
    return own + [each.pgh_event_model for each in own if hasattr(each, "pgh_event_model")]


def run(sql):
    with connection.cursor() as cursor:
        cursor.execute(sql)


class Original(Builder):
    def build(self):
        for model in copied_models():
            self.restart_ids(model, ORIGINAL * SPAN)
        self.count = ORIGINAL * SPAN
        self.surnames = cycle(SURNAMES.split())
        self.supervisor = self.user(f"supervisor-{ORIGINAL * SPAN}", Role.SUPERVISOR)
        self.adjuster = self.user(
            f"adjuster-{ORIGINAL * SPAN}", Role.ADJUSTER, supervisor=self.supervisor
        )
        canola = self.terms("Cavalier, ND", "canola", "286", "003", price="0.22")
        cabbage = self.terms("Orleans, NY", "cabbage", "991", "212", price="12.50")
        with transaction.atomic():
            for place in range(CLAIMS):
                self.claim(canola, place)
            for _ in range((UNITS - CLAIMS) // 3):
                policy = self.farm(cabbage)
                for _ in range(3):
                    self.unit(policy, self.adjuster, field(cabbage, 40, "420"))
        refresh_changed()
        sweep()
        for model in copied_models():
            self.restart_ids(model, (ORIGINAL + 1) * SPAN)

    def restart_ids(self, model, after):
        sequence = f"pg_get_serial_sequence('{model._meta.db_table}', '{model._meta.pk.column}')"
        run(f"SELECT setval({sequence}, {after})")

    def farm(self, row, **elections):
        self.count += 1
        number = str(self.count)
        holder = underwriting.save_policyholder(
            Policyholder(name=f"{next(self.surnames)} Farm {number}")
        )
        place = {"crop": row.crop, "crop_year": row.crop_year, "county": row.county}
        level = underwriting.COVERAGE_LEVELS[5]
        return underwriting.save_policy(
            Policy(number=number, policyholder=holder, coverage_level=level, **place, **elections)
        )

    def claim(self, row, place):
        """Of every five, three are being worked, one is in review and one is paid."""
        fields = field(row, 160, "1900"), field(row, 40, "1800")
        unit = self.unit(self.farm(row, plan="RP"), self.adjuster, *fields)
        self.notice(unit, self.adjuster, "11", (20 + place % 20) * DAY)
        self.appraise(unit, "2", 15, "seed", "9 11 10 12", area="1")
        self.harvest(unit, "1", 100000 + 100 * place, moisture="9.6")
        self.happened(unit, "1", "harvested", 9)
        if place % 5 == 3:
            self.submit(unit)
        if place % 5 == 4:
            self.approve(self.submit(unit), self.supervisor, paid=True)


def _copied_column(column, copied):
    name = f'"{column.column}"'
    is_an_id = column.primary_key or column.name == "id"
    if is_an_id or (column.is_relation and column.related_model in copied):
        return f"{name} + (copy - {ORIGINAL})::bigint * {SPAN}"
    if column.name in CITING_IDS:
        renumbered = rf"regexp_replace({name}::text, '\m{ORIGINAL}(\d{{4}})\M', copy || '\1', 'g')"
        return f"{renumbered}::{column.db_type(connection)}"
    if column.model is Outline and column.name in ("west", "east"):
        return f"{name} + copy % 45 * 0.3"  # only its box moves, which is what is searched
    if column.model is Outline and column.name in ("south", "north"):
        return f"{name} - copy / 45 * 0.3"
    return {"filing": "gen_random_uuid()", "pdf": "''"}.get(column.name, name)


@transaction.atomic
def _copy(first, last):
    copied = copied_models()
    run("SET LOCAL session_replication_role = replica")  # no triggers and no key checks
    for model in copied:
        table = model._meta.db_table
        columns = [each for each in model._meta.concrete_fields if not each.generated]
        names = ", ".join(f'"{each.column}"' for each in columns)
        values = ", ".join(_copied_column(each, copied) for each in columns)
        run(f"CREATE TEMP TABLE IF NOT EXISTS original_{table} AS SELECT * FROM {table}")
        run(
            f"INSERT INTO {table} ({names}) SELECT {values} "
            f"FROM generate_series({first}, {last}) copy, original_{table} ORDER BY copy"
        )


def grow(units):
    """Add teams until the book has this many units."""
    adjusters = User.objects.filter(role=Role.ADJUSTER)
    _copy(adjusters.count(), units // UNITS - 1)
    in_order = list(adjusters.order_by("pk"))
    for place, adjuster in enumerate(in_order):
        adjuster.supervisor_id = in_order[place - place % TEAM].supervisor_id
    User.objects.bulk_update(in_order, ["supervisor"])
    User.objects.filter(role=Role.SUPERVISOR).exclude(pk__in=adjusters.values("supervisor")).update(
        is_active=False
    )
    settle_down()


def settle_down():
    run("VACUUM ANALYZE")
    run("CHECKPOINT")
