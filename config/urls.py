from django.urls import include, path

from . import health
from .api import urls as api_urls

urlpatterns = [
    path("", include("claims.urls")),
    path("", include("appraisals.urls")),
    path("", include("policies.urls")),
    path("api/v1/", api_urls),
    path("health", health.health, name="health"),
]

handler400 = "config.errors.bad_request"
handler403 = "config.errors.forbidden"
handler404 = "config.errors.not_found"
handler500 = "config.errors.server_error"
