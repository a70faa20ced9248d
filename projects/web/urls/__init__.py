from django.urls import include, path

urlpatterns = [
    path("accounts/", include("allauth.urls")),
    path("", include("projects.web.urls.decisions")),
    path("", include("projects.web.urls.tokens")),
    path("", include("projects.web.urls.transfer")),
]
