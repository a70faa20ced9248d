from allauth.account.decorators import secure_admin_login
from django.contrib import admin
from django.urls import include, path

from projects.web import accounts

# The admin's own form would pass by the rate limits and the second factor.
admin.site.login = secure_admin_login(admin.site.login)  # type: ignore[method-assign]

urlpatterns = [
    path("join/<str:token>/", accounts.join, name="join"),
    path("account/", accounts.profile, name="profile"),
    path("accounts/", include("allauth.urls")),
    path("admin/", admin.site.urls),
]
