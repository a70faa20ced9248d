from django.urls import include, path

urlpatterns = [
    path("", include("projects.web.urls.accounts")),
    path("", include("projects.web.urls.projects")),
    path("", include("projects.web.urls.systems")),
    path("", include("projects.web.urls.decisions")),
    path("", include("projects.web.urls.teams")),
    path("", include("projects.web.urls.tokens")),
    path("", include("projects.web.urls.transfer")),
    path("", include("projects.web.urls.help")),
]
