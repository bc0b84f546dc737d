from django.apps import AppConfig


class ClaimsConfig(AppConfig):
    name = "claims"

    def ready(self) -> None:
        from policies.terms import impact

        from .upkeep.forecast import forecast

        impact.forecasts[:] = [forecast]
