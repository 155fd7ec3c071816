from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LogoutView
from django.urls import path

from labsys.accounts.views import entering, managing, own

urlpatterns = [
    path("login/", entering.SignIn.as_view(), name="login"),
    path("logout/", login_not_required(LogoutView.as_view()), name="logout"),
    path("switch/", entering.switch_user, name="switch-user"),
    path("set-up/<str:secret>/", entering.set_up, name="set-up"),
    path("password/<str:secret>/", entering.set_password, name="set-password"),
    path("account/", own.account, name="account"),
    path("tokens/<int:pk>/revoke/", own.revoke_token, name="revoke-token"),
    path("people/", managing.everyone, name="people"),
    path("people/<int:pk>/", managing.person, name="person"),
    path("people/<int:pk>/reset/", managing.reset, name="reset-person"),
    path("people/<int:pk>/disable/", managing.disable, name="disable-person"),
]
