from django.urls import path

from projects.web.transfer import downloads, imports

urlpatterns = [
    path("projects/<int:pk>/import/", imports.new_system, name="import_system"),
    path("systems/<int:pk>/import/", imports.new_revision, name="import_revision"),
    path("import/template.<slug:extension>", downloads.template, name="import_template"),
    path("systems/<int:pk>/export.<slug:extension>", downloads.system, name="export_system"),
    path("runs/<int:pk>/export.<slug:extension>", downloads.result, name="export_result"),
]
