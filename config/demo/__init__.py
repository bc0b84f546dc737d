"""A small office in which everything is made up. Its last year is played out, up to today."""

from django.db import transaction

from policies.models import CountyTerms, Policyholder, User

PASSWORD = "windrow-demo"
# Each role's sign-in name, and its work as the sign-in page describes it.
ROLES = {
    "adjuster": "File notices, appraise fields and submit claims",
    "supervisor": "Review, pay and see the charts",
    "administrator": "Keep the book, and the counties' dates and prices",
}
SIGN_INS = tuple(ROLES)


def office_is_in_use() -> bool:
    return any(model.objects.exists() for model in (User, Policyholder, CountyTerms))


@transaction.atomic
def load() -> None:
    # Imported here because only the demo needs them, and one is able to move the clock.
    from .year import play_the_year

    play_the_year(PASSWORD)
