"""Many people at once, filing and reviewing while the worker and beat run."""

import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from uuid import uuid4

from claims.models import Claim, Notice
from policies.models import Role, User

from .pages import units_without_loss
from .visitor import Visitor

ADJUSTERS = 40
SUPERVISORS = 10
PAUSE = 3


class Crowd:
    def __init__(self, site, seconds):
        self.site = site
        self.seconds = seconds
        self.notices = []
        self.approvals = []
        self.errors = []

    def run(self):
        staff = User.objects.filter(is_active=True).order_by("pk")
        adjusters = staff.filter(role=Role.ADJUSTER)[:ADJUSTERS]
        steps = [self.filing(each) for each in adjusters]
        steps += [self.reviewing(each) for each in staff.filter(role=Role.SUPERVISOR)[:SUPERVISORS]]
        background = [self.site.worker(), self.site.beat()]
        self.users, self.end = len(steps), time.monotonic() + self.seconds
        with ThreadPoolExecutor(self.users) as pool:
            list(pool.map(self.keep_at, steps))
        for process in background:
            process.press_ctrl_c()
            self.errors += [each for each in process.records if each["level"].lower() == "error"]
        stored = Counter(Notice.objects.exclude(remarks="").values_list("remarks", flat=True))
        self.stored_once = sum(stored[mark] == 1 for mark in self.notices)
        self.approved = Claim.objects.filter(pk__in=self.approvals, state__in=Claim.SETTLED).count()
        return self

    def keep_at(self, step):
        while time.monotonic() < self.end:
            try:
                step()
            except Exception as error:
                self.errors.append(repr(error))
            time.sleep(PAUSE)

    def filing(self, user):
        visitor = Visitor(self.site, user)
        units = units_without_loss(user)

        def step():
            visitor.hang_up()
            unit = units.pop()
            mark = uuid4().hex
            visitor.request(f"/policies/?q={unit.policy.number}")
            filed = visitor.file_notice(unit, remarks=mark)
            self.notices.append(mark)
            visitor.request(filed.url)

        return step

    def reviewing(self, user):
        visitor = Visitor(self.site, user)

        def step():
            visitor.hang_up()
            page = visitor.request("/queue/next/", expected=302).url
            visitor.request(page)
            if page != "/":
                visitor.approve(page)
                self.approvals.append(int(page.split("/")[2]))

        return step
