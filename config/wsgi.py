import gc
import os

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.wsgi import get_wsgi_application
from django.urls import reverse

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")

if not settings.SECRET_KEY_IS_KEPT:
    raise ImproperlyConfigured("Set SECRET_KEY, or start Windrow with `manage.py up`.")

application = get_wsgi_application()

# With every view loaded and set aside, a full collection no longer stalls a request.
reverse("home")
gc.freeze()
