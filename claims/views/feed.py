"""Each user's deadlines as a private iCalendar feed."""

import secrets
from datetime import timedelta
from urllib.parse import urlsplit

from django.conf import settings
from django.db.models import Q
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone

from claims.deadlines.reminders import about
from claims.models import CalendarFeed, Deadline
from claims.visibility import deadlines_of, with_names
from policies.office.access import EVERYONE, Request, allow, public, shows_a_secret
from policies.office.staff import digest, may_sign_in
from policies.provisions.wording import clause

MOST_EVENTS = 2000


@allow(*EVERYONE)
@shows_a_secret
def manage_feed(request: Request) -> HttpResponse:
    feeds = CalendarFeed.objects.filter(user=request.user)
    address = ""
    if request.method == "POST":
        feeds.delete()
    if "create" in request.POST:
        secret = secrets.token_urlsafe(24)
        CalendarFeed.objects.create(user=request.user, digest=digest(secret))
        address = request.build_absolute_uri(reverse("feed", args=[secret]))
    return render(request, "claims/feed.html", {"address": address, "exists": feeds.exists()})


@public
def feed(request: HttpRequest, secret: str) -> HttpResponse:
    from icalendar import Calendar, Event, Timezone

    user = get_object_or_404(CalendarFeed, digest=digest(secret)).user
    if not may_sign_in(user):
        raise Http404
    now = timezone.now()
    ahead = Q(adjuster=user, state__in=Deadline.PENDING, due__gte=now)
    rows = deadlines_of(user).filter(Q(needs_attention=True) | ahead)
    calendar = Calendar(
        {"prodid": "-//Windrow//Deadlines//EN", "version": "2.0", "x-wr-calname": "Windrow"}
    )
    for deadline in with_names(rows).order_by("-binding", "due")[:MOST_EVENTS]:
        event = Event()
        event.add("uid", f"deadline-{deadline.pk}@{urlsplit(settings.SITE_URL).hostname}")
        event.add("sequence", deadline.revision)
        event.add("dtstamp", now)
        event.add("dtstart", deadline.due - timedelta(minutes=30))
        event.add("dtend", deadline.due)
        event.add("summary", f"{deadline.title}: {deadline.unit.policy.policyholder}")
        event.add(
            "description", f"{about(deadline.unit)} {deadline.text} ({clause(deadline.clause)})"
        )
        event.add("url", request.build_absolute_uri(deadline.unit.get_absolute_url()))
        calendar.add_component(event)
    if not calendar.subcomponents:  # it must have one (RFC 5545 3.6), and this shows nothing
        calendar.add_component(Timezone.from_tzid("Etc/GMT"))
    return HttpResponse(calendar.to_ical(), "text/calendar; charset=utf-8")
