"""The labsys command, with one more page: signed in, behind the same middleware, and doing nothing."""

import os

import django

from labsys import cli

if __name__ == "__main__":
    os.environ["DJANGO_SETTINGS_MODULE"] = "labsys.settings"
    django.setup()

    from django.http import HttpResponse
    from django.urls import path

    from labsys import urls

    urls.urlpatterns.append(path("floor/", lambda request: HttpResponse(request.user.display_name)))
    cli.main()
