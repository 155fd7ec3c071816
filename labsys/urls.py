from django.urls import include, path

urlpatterns = [
    path("", include("labsys.accounts.urls")),
    path("", include("samples.urls")),
]
