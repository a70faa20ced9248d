from django.urls import path

from projects.web import comments, inbox, projects, webhooks
from projects.web.decisions import report_record
from projects.web.library import fill
from projects.web.library import views as library

urlpatterns = [
    path("comments/<int:pk>/edit/", comments.edit, name="comment_edit"),
    path("runs/<int:pk>/report/head.css", report_record.running_head, name="run_report_head"),
    path("inbox/", inbox.inbox, name="inbox"),
    path("account/notifications/", inbox.mail_choices, name="mail_choices"),
    path("projects/<int:pk>/webhooks/", webhooks.of_project, name="project_webhooks"),
    path("webhooks/<int:pk>/", webhooks.detail, name="webhook"),
    path("webhooks/<int:pk>/ping/", webhooks.ping, name="webhook_ping"),
    path("webhooks/<int:pk>/delete/", webhooks.delete, name="webhook_delete"),
    path("deliveries/<int:pk>/again/", webhooks.redeliver, name="delivery_again"),
    path("projects/<int:pk>/library/", library.of_project, name="project_library"),
    path("projects/<int:pk>/library/new/", library.new, name="library_new"),
    path("projects/<int:pk>/library/fill/", fill.fill, name="library_fill"),
    path("library/<int:pk>/", library.detail, name="library_entry"),
    path("library/<int:pk>/edit/", library.edit, name="library_edit"),
    path("library/<int:pk>/delete/", library.delete, name="library_delete"),
    path("systems/<int:pk>/update-parts/", library.update_parts, name="system_update_parts"),
    path("projects/<int:pk>/systems.<str:extension>", projects.export, name="project_export"),
]
