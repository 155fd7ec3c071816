from django.contrib.auth.views import LoginView, LogoutView
from django.urls import path

urlpatterns = [
    path("login/", LoginView.as_view(), name="login"),
    path("logout/", LogoutView.as_view(), name="logout"),
    path("switch/", LoginView.as_view(), name="switch-user"),
    path("account/", LoginView.as_view(), name="account"),
    path("people/", LoginView.as_view(), name="people"),
    path("set-up/<str:secret>/", LoginView.as_view(), name="set-up"),
    path("password/<str:secret>/", LoginView.as_view(), name="set-password"),
]
