from typing import Any

from django.apps import AppConfig
from django.db.models.signals import post_migrate


def _seed(**_: Any) -> None:
    from .models import Office
    from .terms.counties import seed_counties
    from .terms.county_terms import seed_types_and_practices

    Office.current()
    seed_counties()
    seed_types_and_practices()


class PoliciesConfig(AppConfig):
    name = "policies"

    def ready(self) -> None:
        from .imports import register
        from .imports.adm import AdmImporter
        from .imports.book import BookImporter
        from .imports.boundaries import BoundariesImporter
        from .imports.county_dates import CountyDatesImporter

        register(CountyDatesImporter, BookImporter, BoundariesImporter, AdmImporter)
        post_migrate.connect(_seed, sender=self)
