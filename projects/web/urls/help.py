from django.urls import path

from projects.web.help import views

urlpatterns = [
    path("help/", views.contents, name="help"),
    path("help/<slug:name>/", views.page, name="help_page"),
    path("help/files/<str:name>", views.file, name="help_file"),
]
