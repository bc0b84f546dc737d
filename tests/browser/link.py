"""What lies between the browser and the test server: a link that can die, and a proxy that errs."""

import threading

from tests.operations.waiting import until

BAD_GATEWAY = "502 Bad Gateway"


class Link:
    def __init__(self):
        self._is_alive = threading.Event()
        self._in_flight = []
        self.reset()

    def reset(self):
        self.requests = []
        # Each is given a request, and may return the status of a proxy's own answer to it.
        self.refuse = self.lose_the_answer = lambda request: None
        self._is_alive.set()

    def die(self):
        """It stays connected, and nothing gets through."""
        self._is_alive.clear()

    def posts(self, path=""):
        return [size for method, to, size in self.requests if method == "POST" and path in to]

    def drain(self):
        """A request that outlived its browser would deadlock with the emptying of the tables."""
        self.reset()
        until(lambda: not self._in_flight, "the last request")

    def carry(self, application, request, start_response):
        self._in_flight.append(None)
        try:
            return self._carry(application, request, start_response)
        finally:
            self._in_flight.pop()

    def _carry(self, application, request, start_response):
        if not self._is_alive.is_set():
            self._is_alive.wait()
            return _proxys_page(BAD_GATEWAY, start_response)
        if status := self.refuse(request):
            return _proxys_page(status, start_response)
        size = int(request.get("CONTENT_LENGTH") or 0)
        self.requests.append((request["REQUEST_METHOD"], request["PATH_INFO"], size))
        if status := self.lose_the_answer(request):
            application(request, lambda *answer: None).close()
            return _proxys_page(status, start_response)
        return application(request, start_response)


def _proxys_page(status, start_response):
    start_response(status, [("Content-Type", "text/html")])
    return [f"<h1>{status}</h1>".encode()]
