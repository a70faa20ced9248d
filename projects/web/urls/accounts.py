from allauth.account.decorators import secure_admin_login
from django.conf import settings
from django.contrib import admin
from django.urls import include, path

from projects.web import accounts, audit_log, single_sign_on

PROVIDER = {"provider_id": settings.OIDC_PROVIDER_ID}

# The admin's own form would pass by the rate limits and the second factor.
admin.site.login = secure_admin_login(admin.site.login)  # type: ignore[method-assign]

urlpatterns = [
    path("join/<str:token>/", accounts.join, name="join"),
    path("account/", accounts.profile, name="profile"),
    path("account/audit/", audit_log.page, name="audit_log"),
    path("account/audit/export/", audit_log.export, name="audit_log_export"),
    path("accounts/", include("allauth.account.urls")),
    path("accounts/2fa/", include("allauth.mfa.urls")),
    path("accounts/sso/", include("allauth.socialaccount.urls")),
    path("accounts/oidc/sso/login/", single_sign_on.login, PROVIDER, name="openid_connect_login"),
    path(
        "accounts/oidc/sso/login/callback/",
        single_sign_on.callback,
        PROVIDER,
        name="openid_connect_callback",
    ),
    path("admin/", admin.site.urls),
]
