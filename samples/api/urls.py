from typing import Any, NoReturn

from django.http import HttpRequest
from django.urls import include, path, re_path
from drf_spectacular.utils import extend_schema
from rest_framework.exceptions import NotFound

from samples.api import (
    cans,
    documents,
    imports,
    profiles,
    projects,
    results,
    samples,
    schema,
    strata,
    tests,
    weighings,
)
from samples.api.endpoints import Endpoint


@extend_schema(exclude=True)
class Nowhere(Endpoint):
    """Also keeps Django from redirecting to add a slash, which would turn a POST into a GET."""

    def http_method_not_allowed(self, request: HttpRequest, *args: Any, **kwargs: Any) -> NoReturn:
        raise NotFound("There is no such route. Each ends with a slash, and /api/v1/schema/ lists them all.")


_TOPICS = (projects, strata, samples, tests, cans, weighings, results, profiles, imports, documents)

urlpatterns = [
    path("api/", schema.viewer, name="api"),
    path("api/v1/schema/", schema.Schema.as_view(), name="api-schema"),
    path("api/v1/", include([each for topic in _TOPICS for each in topic.urlpatterns])),
    re_path(r"^api/v1/", Nowhere.as_view()),
]
