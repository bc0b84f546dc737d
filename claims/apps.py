from typing import Any

from django.apps import AppConfig


class ClaimsConfig(AppConfig):
    name = "claims"

    def ready(self) -> None:
        from policies.book import losses
        from policies.imports import consequences, register
        from policies.office import staff
        from policies.terms import impact

        from .upkeep.forecast import forecast
        from .upkeep.imports import ClaimsOfAnImport
        from .upkeep.losses import read_losses
        from .weather.importing import WeatherImporter

        staff.keys_revoked.connect(revoke_calendar_feed)
        register(WeatherImporter)
        impact.forecasts[:] = [forecast]
        losses.readers[:] = [read_losses]
        consequences.registered[:] = [ClaimsOfAnImport()]


def revoke_calendar_feed(user: Any, **_: Any) -> None:
    from .models import CalendarFeed

    CalendarFeed.objects.filter(user=user).delete()
