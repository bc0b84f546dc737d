from django.apps import AppConfig


class AppraisalsConfig(AppConfig):
    name = "appraisals"

    def ready(self) -> None:
        from policies.imports import register

        from .production_import import ProductionImporter

        register(ProductionImporter)
