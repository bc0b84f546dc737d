from django.apps import AppConfig


class ClaimsConfig(AppConfig):
    name = "claims"

    def ready(self) -> None:
        from policies import impact

        from .forecast import forecast

        impact.forecasts[:] = [forecast]
