"""What is measured, in what order, and against which targets."""

from policies.models import CountyTerms, Unit

from . import (
    background,
    book,
    boundaries,
    documents,
    files,
    importing,
    large,
    pages,
    storms,
    weak_link,
)
from .crowd import Crowd
from .report import against, heading, line, ms

UNITS = 100_000
DUE_AT_ONCE = 10_000
ADM_ROWS = 1_300_000
BOOK_LINES = 100_000
FIELDS_IN_A_COUNTY = 5603
REPORTS_IN_A_DAY = 500


def fill(units):
    book.Original("unused").build()
    book.grow(int(units))


def match_storms(site):
    heading(f"{REPORTS_IN_A_DAY} storm reports against {Unit.objects.count():,} units")
    seconds, found, told = storms.matching(site, REPORTS_IN_A_DAY)
    figure = f"{seconds:.1f} s; {found:,} units found, {told:,} people told"
    line("loaded, matched and told", figure, "under 60", seconds < 60 and found > 0)


class Run:
    def __init__(self, site, scale, minutes):
        self.site = site
        self.scale = scale
        self.minutes = minutes
        self._fill(site, UNITS)

    def _fill(self, site, units):
        fill(self.scaled(units))
        site.web()

    def usual_book(self):
        (usual,) = pages.measure(self.site)
        self._report_pages(usual)
        self.bare = usual.bare

    def both_books(self, other):
        """The books take turns, so that a slow minute on the machine falls on both."""
        with other.as_default_database():
            self._fill(other, 10 * UNITS)
        usual, larger = pages.measure(self.site, other)
        self._report_pages(usual)
        self._report_pages(larger, usual)
        usual_sweep, larger_sweep = background.idle_sweeps(self.site, other)
        against("a sweep with nothing due", larger_sweep, usual_sweep, 1.2, "usual book")
        self.bare = usual.bare

    def _report_pages(self, figures, usual=None):
        heading(f"Pages on {figures.units:,} units: 95th percentile")
        for name, seconds in figures.pages.items():
            against(name, seconds, figures.bare, 10)
            most = figures.queries[name]
            line("", f"{most} queries at the most", "at most 25", most <= 25)
            if usual:
                against("", seconds, usual.pages[name], 1.2, "usual book")

    def scaled(self, count):
        return int(count * self.scale)

    def phone(self):
        weak_link.measure(self.site)

    def boundaries(self):
        heading("Boundaries")
        seconds, matched = boundaries.importing(self.site, self.scaled(FIELDS_IN_A_COUNTY))
        line(f"{matched:,} fields imported", f"{seconds:.1f} s", "under 30", seconds < 30)

    def documents(self):
        heading("Settlements")
        against("a case in memory, median", documents.settling(), self.bare, 0.25)
        against("a PDF, 95th percentile", documents.pdf(self.site), self.bare, 100)
        submitting, approving, setting = documents.submitting_and_approving(self.site, 110)
        against("submitting, 95th percentile", submitting, self.bare, 20)
        against("approving, less its PDF", approving - setting, self.bare, 20)
        against("a bare request", *pages.bare_beside_plain_django(self.site), 1.2, "plain Django")

    def large(self):
        heading("Large files")
        few, many = large.policies(self.site, 20, 200)
        for work, small, big in zip(("its page", "a notice on all"), few, many, strict=True):
            figure = f"{big.queries} queries and {ms(big.seconds)}; {small.queries} for 20 units"
            line(f"200 units: {work}", figure, "no more", big.queries <= small.queries)
        size, seconds, megabytes = large.bales(self.site, 5000)
        line("5,000 bales: the largest page", f"{size / 1000:.0f} KB", "under 300", size < 300_000)
        line("their report's PDF", f"{seconds:.2f} s", "under 3", seconds < 3)
        line("", f"{megabytes:.0f} MB", "under 300", megabytes < 300)
        fewer, more = large.settling(500)
        against("settling 5,000 lines", more, fewer, 12, "500 lines")

    def workers(self):
        heading("Workers")
        one, _ = background.rework(self.site, 1, "0.25")
        two, cores = background.rework(self.site, 2, "0.26")
        against("each claim reworked, one worker", one, self.bare, 2)
        figure = f"{ms(two)}, {one / two:.2f} × as fast; database {cores:.2f} cores"
        line("the same, two workers", figure, "at least 1.7", one / two >= 1.7)
        each, count = background.deadlines_falling_due(self.site, self.scaled(DUE_AT_ONCE))
        against(f"each of {count:,} deadlines due", each, self.bare, 1)

    def crowd(self):
        crowd = Crowd(self.site, self.minutes * 60).run()
        heading(f"{crowd.users} users for {self.minutes:g} minutes")
        line("errors", f"{len(crowd.errors)} {crowd.errors[:3] or ''}", "none", not crowd.errors)
        for work, stored, sent in (
            ("notices stored once", crowd.stored_once, len(crowd.notices)),
            ("approvals stored", crowd.approved, len(crowd.approvals)),
        ):
            line(work, f"{stored:,} of {sent:,} acknowledged", "all", stored == sent > 0)

    def imports(self):
        heading("Imports")
        path = self.site.folder / "2030_A00200_Date_YTD.txt"
        rows = self.scaled(ADM_ROWS)
        files.write_adm_dates(path, rows)
        reading, _ = importing.measure(self.site, "csv.reader", path)
        seconds, megabytes = importing.measure(self.site, "adm", path)
        against(f"{rows:,} ADM rows", seconds, reading, 3, "csv.reader")
        line("", f"{megabytes:.0f} MB", "under 300", megabytes < 300)

        many = self.scaled(BOOK_LINES)
        theirs, _ = self._book("django-import-export", many // 10, "A")
        small, small_memory = self._book("book", many // 10, "B")
        large, large_memory = self._book("book", many, "C")
        figure = f"{ms(large)}, {theirs / large:.1f} × as fast as {ms(theirs)} (import-export)"
        line(f"each of {many:,} book lines", figure, "at least 5", theirs / large >= 5)
        against("", large, small, 1.25, "a tenth of the lines")
        figure = f"{large_memory:.0f} MB; {small_memory:.0f} MB for a tenth of the lines"
        line("", figure, "at most 1.25", large_memory <= 1.25 * small_memory)

    def _book(self, way, lines, series):
        path = self.site.folder / "book.csv"
        row = CountyTerms.objects.filter(crop="canola").earliest("pk")
        files.write_book(path, lines, row, series)
        seconds, megabytes = importing.measure(self.site, way, path)
        return seconds / lines, megabytes
