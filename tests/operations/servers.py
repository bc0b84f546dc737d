"""Redis and a mail server that a test can stop, and start again at the same address."""

import asyncio
import email
import email.policy
import random
import socket
import subprocess
from contextlib import suppress

import redis
from aiosmtpd.controller import Controller

from tests.programs import needs

from .waiting import until


def free_port():
    """Below the ports that the system hands out, so it stays free while its server is down."""
    while True:
        port = random.SystemRandom().randrange(10000, 32000)
        with suppress(OSError), socket.create_server(("127.0.0.1", port)):
            return port


def answers(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


class Redis:
    def __init__(self, folder):
        self.program = needs("redis-server")
        self.folder = folder
        self.port = free_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"
        self.client = redis.Redis("127.0.0.1", self.port)

    def start(self):
        options = ["--bind", "127.0.0.1", "--port", str(self.port), "--save", ""]
        self.process = subprocess.Popen(
            [self.program, *options, "--dir", self.folder], stdout=subprocess.DEVNULL
        )
        until(lambda: answers(self.port), "Redis")

    def stop(self):
        self.client.close()
        self.process.kill()
        self.process.wait()


class MailServer:
    def __init__(self):
        self.port = free_port()
        self.controller = None
        self.url = f"smtp://127.0.0.1:{self.port}"
        self.messages = []
        self.unknown = set()
        self.withholds_answer = self.fails_at_goodbye = False

    def start(self):
        self.controller = Controller(
            self, "127.0.0.1", self.port, server_hostname="localhost", ready_timeout=60
        )
        self.controller.start()

    def stop(self):
        if self.controller:
            self.controller.stop()
        self.controller = None

    @property
    def ids(self):
        return sorted(message["Message-ID"].strip() for message in self.messages)

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address in self.unknown:
            return f"550 There is no {address} here"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        self.messages.append(
            email.message_from_bytes(envelope.content, policy=email.policy.default)
        )
        while self.withholds_answer:
            await asyncio.sleep(0.05)
        return "250 OK"

    async def handle_QUIT(self, server, session, envelope):
        if self.fails_at_goodbye:
            return "x" * 10000  # longer than a client will read
        return "221 Bye"
