from django.urls import include, path

from . import health, services
from .api import urls as api_urls

urlpatterns = [
    path("", include("claims.urls")),
    path("", include("appraisals.urls")),
    path("", include("policies.urls")),
    path("api/v1/", api_urls),
    path("office/services/", services.services, name="services"),
    path("office/services/mail/again/", services.send_again, name="mail-again"),
    path("office/services/mail/<int:pk>/give-up/", services.give_up, name="mail-give-up"),
    path("office/services/imports/<int:pk>/cancel/", services.cancel_import, name="import-stop"),
    path("health", health.health, name="health"),
]

handler400 = "config.errors.bad_request"
handler403 = "config.errors.forbidden"
handler404 = "config.errors.not_found"
handler500 = "config.errors.server_error"
