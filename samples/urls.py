from django.urls import URLPattern, URLResolver, path

from samples.views import calculator

urlpatterns: list[URLPattern | URLResolver] = [
    path("calculator/", calculator.calculator, name="calculator"),
]
