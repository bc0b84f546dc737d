"""What every page with a map needs."""

from typing import Any

from django.http import HttpResponse

from policies.models import County, Office
from policies.terms.county_outlines import outline_of


def map_settings(office: Office, county: County | None = None) -> dict[str, Any]:
    """`county` is where the map opens if it has nothing else to show."""
    settings: dict[str, Any] = {"tiles": None, "home": None}
    if office.tile_server:
        settings["tiles"] = {"address": office.tile_address, "zoom": office.tile_zoom}
    area = outline_of(county) if county else None
    if area:
        settings["home"] = area.shape.bounds
    return settings


def allowing_tiles(response: HttpResponse, office: Office) -> HttpResponse:
    """Let this one page load pictures from the office's tile server."""
    if office.tile_server:
        response._csp_update = {"img-src": [office.tile_server]}  # type: ignore[attr-defined]
    return response
