from django.contrib.auth.decorators import login_required
from django.db import connection
from django.http import HttpResponse
from django.urls import path

from config import urls
from policies.office.access import EVERYONE, allow


def count_queries(get_response):
    def middleware(request):
        calls = []

        def counted(execute, *arguments):
            calls.append(arguments)
            return execute(*arguments)

        with connection.execute_wrapper(counted):
            response = get_response(request)
        response["X-Queries"] = len(calls)
        return response

    return middleware


@login_required
@allow(*EVERYONE)
def bare(request):
    return HttpResponse()


urlpatterns = [path("bare/", bare), *urls.urlpatterns]
