"""The WSGI application. The database must already be migrated, which `start` sees to."""

import os

from django.conf import settings
from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "labsys.settings")
application = get_wsgi_application()

from samples.accounts.models import SigningKey  # noqa: E402 (models load only after Django's set-up)

settings.SECRET_KEY = SigningKey.shared()
