from django.http import HttpResponse
from django.urls import path

from config import urls
from policies.office.access import EVERYONE, allow


@allow(*EVERYONE)
def bare(request):
    return HttpResponse()


urlpatterns = [path("bare/", bare), *urls.urlpatterns]
