from django.urls import path

from projects.web import home, people, projects

urlpatterns = [
    path("", home.home, name="home"),
    path("search/", home.search, name="search"),
    path("projects/", projects.project_list, name="projects"),
    path("projects/new/", projects.new, name="project_new"),
    path("projects/<int:pk>/", projects.detail, name="project"),
    path("projects/<int:pk>/activity/", projects.activity, name="project_activity"),
    path("projects/<int:pk>/settings/", projects.settings, name="project_settings"),
    path("projects/<int:pk>/archive/", projects.archive, name="project_archive"),
    path("projects/<int:pk>/delete/", projects.delete, name="project_delete"),
    path("projects/<int:pk>/people/", people.people, name="project_people"),
    path("projects/<int:pk>/leave/", people.leave, name="project_leave"),
    path("members/<int:pk>/role/", people.change_role, name="member_role"),
    path("members/<int:pk>/remove/", people.remove, name="member_remove"),
    path("members/<int:pk>/hand-over/", people.hand_over, name="member_hand_over"),
    path("invitations/<int:pk>/withdraw/", people.withdraw, name="invitation_withdraw"),
]
