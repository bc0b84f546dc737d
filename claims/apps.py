from django.apps import AppConfig


class ClaimsConfig(AppConfig):
    name = "claims"

    def ready(self) -> None:
        from policies.book import losses
        from policies.imports import consequences, register
        from policies.terms import impact

        from .upkeep.forecast import forecast
        from .upkeep.imports import ClaimsOfAnImport
        from .upkeep.losses import read_losses
        from .weather.importing import WeatherImporter

        register(WeatherImporter)
        impact.forecasts[:] = [forecast]
        losses.readers[:] = [read_losses]
        consequences.registered[:] = [ClaimsOfAnImport()]
