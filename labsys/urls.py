from django.urls import include, path

from labsys import views

urlpatterns = [
    path("health/", views.health, name="health"),
    path("", include("labsys.accounts.urls")),
    path("", include("samples.urls")),
    path("", include("samples.api.urls")),
]

handler400 = views.bad_request
handler403 = views.forbidden
handler404 = views.not_found
handler500 = views.server_error
