from django.urls import include, path

MODULES = (
    "about",
    "projects",
    "members",
    "systems",
    "subsystems",
    "revisions",
    "runs",
    "sweeps",
    "comments",
    "reviews",
    "notifications",
    "webhooks",
    "library",
    "overview",
    "decisions",
    "transfer",
    "audit_log",
)

app_name = "api"
urlpatterns = [path("", include(f"projects.api.{module}")) for module in MODULES]
