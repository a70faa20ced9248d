from django.urls import path

from projects.web import comments, inbox, webhooks
from projects.web.decisions import report_record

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
]
