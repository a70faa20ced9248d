from django.urls import include, path

from projects.web import comments, reviews, revisions, solving, systems
from projects.web.editor import views as editor
from projects.web.editor.grid import views as grid
from projects.web.structure.views import structure

SUBSYSTEM = "subsystems/<int:subsystem>/"

system_patterns = [
    path("", systems.detail, name="system"),
    path("copy/", systems.copy, name="system_copy"),
    path("delete/", systems.delete, name="system_delete"),
    path("solve/", solving.solve, name="system_solve"),
    path("grid/", grid.save, name="grid_save"),
    path("grid/paste/", grid.paste, name="grid_paste"),
    path("grid/summary/", grid.summary, name="grid_summary"),
    path("structure/", structure, name="system_structure"),
    path("goal/", editor.edit_goal, name="edit_goal"),
    path("subsystems/new/", editor.edit_subsystem, name="add_subsystem"),
    path(SUBSYSTEM, editor.edit_subsystem, name="edit_subsystem"),
    path(SUBSYSTEM + "arrange/", editor.arrange, name="arrange_subsystem"),
    path(SUBSYSTEM + "parts/new/", editor.edit_part, name="add_part"),
    path(SUBSYSTEM + "parts/<int:part>/", editor.edit_part, name="edit_part"),
    path(SUBSYSTEM + "parts/<int:part>/arrange/", editor.arrange, name="arrange_part"),
    path("revisions/", revisions.history, name="system_revisions"),
    path("revisions/compare/", revisions.compare, name="revision_compare"),
    path("revisions/<int:number>/restore/", revisions.restore, name="revision_restore"),
    path("review/", reviews.overview, name="system_review"),
    path("comments/", comments.on_system, name="system_comment"),
]

urlpatterns = [
    path("projects/<int:pk>/systems/new/", systems.new, name="system_new"),
    path("systems/<int:pk>/", include(system_patterns)),
    path("runs/<int:pk>/comments/", comments.on_run, name="run_comment"),
    path("runs/<int:pk>/propose/", reviews.propose, name="run_propose"),
    path("reviews/<int:pk>/answer/", reviews.answer, name="review_answer"),
    path("reviews/<int:pk>/withdraw/", reviews.withdraw, name="review_withdraw"),
    path("comments/<int:pk>/delete/", comments.delete, name="comment_delete"),
]
