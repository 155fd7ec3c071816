from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LogoutView
from django.urls import path

from labsys.accounts.views import account, people, sign_in

urlpatterns = [
    path("login/", sign_in.SignIn.as_view(), name="login"),
    path("logout/", login_not_required(LogoutView.as_view()), name="logout"),
    path("switch/", sign_in.switch_user, name="switch-user"),
    path("set-up/<str:secret>/", sign_in.set_up, name="set-up"),
    path("password/<str:secret>/", sign_in.set_password, name="set-password"),
    path("account/", account.account, name="account"),
    path("tokens/<int:pk>/revoke/", account.revoke_token, name="revoke-token"),
    path("people/", people.everyone, name="people"),
    path("people/<int:pk>/", people.person, name="person"),
    path("people/<int:pk>/reset/", people.reset, name="reset-person"),
    path("people/<int:pk>/disable/", people.disable, name="disable-person"),
]
