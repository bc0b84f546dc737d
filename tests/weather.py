"""Made-up weather files in the services' formats, and a stand-in that serves them on loopback."""

import json
import threading
from datetime import date, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

from claims.models import WeatherSettings
from claims.weather import watch

from .land import IN_ORLEANS, moved

METRES_PER_MILE = 1609.344
ORLEANS = "36073"
CAVALIER = "38019"
SECTIONS = {"tornado": "F_Scale", "wind": "Speed", "hail": "Size"}


def report(time="2215", size=175, *, south=3, east=0, at=IN_ORLEANS, county="Orleans,NY", says=""):
    """A row of a daily file, some miles from the corner of the tests' square field."""
    latitude, longitude = moved(at, east * METRES_PER_MILE, -south * METRES_PER_MILE)
    return f"{time},{size},2 N Nowhere,{county},{latitude:.2f},{longitude:.2f},{says}"


def daily(**rows):
    lines = []
    for kind, heading in SECTIONS.items():
        lines += [f"Time,{heading},Location,County,State,Lat,Lon,Comments", *rows.get(kind, [])]
    return "\n".join(lines) + "\n"


def alert(code="FZ.W.0007", action="NEW", *, begins, ends, sent=None, **more):
    """The times are MM-DDTHH:MM of 2026, in New York."""
    counties = more.pop("counties", [ORLEANS])
    ring = more.pop("ring", None)
    sent = sent or begins
    status = more.pop("status", "Actual")
    vtec = f"/O.{action}.KBUF.{code}.000000T0000Z-000000T0000Z/"
    return {
        "type": "Feature",
        "geometry": ring and {"type": "Polygon", "coordinates": [ring]},
        "properties": {
            "id": f"urn:made-up:{code}:{action}:{sent}:{counties}",
            "status": status,
            "sent": f"2026-{sent}:00-04:00",
            "onset": f"2026-{begins}:00-04:00",
            "ends": f"2026-{ends}:00-04:00",
            "geocode": {"SAME": [f"0{each}" for each in counties]},
            "parameters": {"VTEC": [vtec], **{name: [value] for name, value in more.items()}},
        },
    }


def alerts(*features, next_page=None):
    paging = {"pagination": {"next": next_page}} if next_page else {}
    return json.dumps({"type": "FeatureCollection", "features": features, **paging})


def drought(*weeks, first=date(2026, 4, 7), fips=CAVALIER, kind=2):
    """Each week is the percent of the county in none, and in D0 to D4."""
    lines = ["MapDate,FIPS,County,State,None,D0,D1,D2,D3,D4,StatisticFormatID"]
    for place, shares in enumerate(weeks):
        map_date = first + timedelta(weeks=place)
        lines.append(f"{map_date:%Y%m%d},{fips},A County,ND,{','.join(map(str, shares))},{kind}")
    return "\r\n".join(lines)


class WeatherService(ThreadingHTTPServer):
    """`answers` gives, by path, a body or a function that is handed the request."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Request)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.answers = {}
        self.asked = []
        self.stopping = threading.Event()
        threading.Thread(target=self.serve_forever, args=[0.02], daemon=True).start()

    def stop(self):
        self.stopping.set()
        self.shutdown()
        self.server_close()

    def addresses(self, *wanted):
        """All three are given, so that no test can fall back on a real service's."""
        paths = {"reports": "/{day}.csv", "warnings": "/alerts", "drought": "/drought"}
        return {
            f"{name}_address": self.url + paths[name] if name in wanted else "" for name in paths
        }

    def turn_on(self, *wanted):
        settings = WeatherSettings(pk=1, is_fetching=True, contact="office@example.com")
        for name, address in self.addresses(*wanted).items():
            setattr(settings, name, address)
        watch.save_settings(settings)

    def stay_silent(self, request):
        self.stopping.wait()

    def handle_error(self, request, client_address):
        """Windrow hangs up on some answers."""


class _Request(BaseHTTPRequestHandler):
    def do_GET(self):
        parts = urlsplit(self.path)
        self.route = parts.path
        self.query = dict(parse_qsl(parts.query))
        self.server.asked.append(self)
        answer = self.server.answers.get(self.route)
        if callable(answer):
            answer(self)
        elif answer is None:
            self.reply("<html><title>Not Found</title></html>", 404)
        else:
            self.reply(answer)

    def reply(self, body, status=200, **headers):
        content = body.encode()
        self.send_response(status)
        for name, value in {"Content_Length": len(content), **headers}.items():
            self.send_header(name.replace("_", "-"), str(value))
        self.end_headers()
        self.wfile.write(content)

    def log_message(self, *details):
        pass
