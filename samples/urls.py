from django.urls import URLPattern, URLResolver, include, path

from samples.views import calculator

urlpatterns: list[URLPattern | URLResolver] = [
    path("", include("samples.routes.records")),
    path("", include("samples.routes.review")),
    path("calculator/", calculator.calculator, name="calculator"),
]
