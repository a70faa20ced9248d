from django.urls import path

from projects.web.decisions import runs

urlpatterns = [
    path("systems/<int:pk>/runs/", runs.history, name="system_runs"),
    path("runs/<int:pk>/", runs.detail, name="run"),
    path("runs/<int:pk>/live/", runs.live, name="run_live"),
    path("runs/<int:pk>/cancel/", runs.cancel, name="run_cancel"),
]
