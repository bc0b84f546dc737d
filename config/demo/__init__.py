"""A small office in which everything is made up, with dates that count back from today."""

from django.db import transaction

from policies.models import CountyTerms, Office, Policyholder, User

PASSWORD = "windrow-demo"
SIGN_INS = ("adjuster", "supervisor", "administrator")


def office_is_in_use() -> bool:
    return any(model.objects.exists() for model in (User, Policyholder, CountyTerms))


@transaction.atomic
def load() -> None:
    from claims.upkeep.sweep import sweep

    from .stories import DemoOffice

    office = Office.current()
    office.name = "Demo Crop Claims Office"
    office.is_demo = True
    office.save()
    DemoOffice(PASSWORD).build()
    sweep()
