"""Who is in a project, and the links that let others in."""

from django.core.exceptions import PermissionDenied
from django.urls import path
from django_filters.rest_framework import FilterSet
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from projects.access import SIGNED_IN, Rule
from projects.api.base import ApiView
from projects.api.bodies import Body
from projects.api.listing import Ordering
from projects.api.openapi import IF_MATCH, operation
from projects.api.projects import ProjectSerializer, projects_of
from projects.api.shapes import Reply, absolute_url, username
from projects.models import Invitation, Membership, Project, Role, User
from projects.services.common.errors import Refused
from projects.services.teams import invitations, members


class MemberSerializer(Reply):
    username = username(source="user")
    name = serializers.CharField(source="user")

    class Meta:
        model = Membership
        fields = ("id", "project", "username", "name", "role", "created_at")


class InvitationSerializer(Reply):
    created_by = username(allow_null=True)
    email = serializers.CharField()

    class Meta:
        model = Invitation
        fields = ("id", "project", "role", "email", "created_by", "created_at", "expires_at")


class InvitedSerializer(serializers.Serializer):
    invitation = InvitationSerializer()
    link = serializers.CharField(help_text="Shown this once.")
    mailed = serializers.BooleanField()


class MemberEdit(Body):
    role = serializers.ChoiceField(Role.choices)


class NewMember(MemberEdit):
    username = serializers.CharField(max_length=150)


class NewInvitation(MemberEdit):
    email = serializers.CharField(required=False, allow_blank=True)


class Acceptance(Body):
    link = serializers.CharField(max_length=1000)


class MemberFilter(FilterSet):
    ordering = Ordering("role")

    class Meta:
        model = Membership
        fields = ("role",)


class Members(ApiView):
    access_rule = Rule(Project, write=Role.OWNER)
    filterset_class = MemberFilter

    @operation("list_members", MemberSerializer(many=True))
    def get(self, request: Request, pk: int) -> Response:
        """The project's people and their roles."""
        return self.listing(MemberSerializer, self.row.memberships.select_related("user"))

    @operation("add_member", MemberSerializer, 201, body=NewMember)
    def post(self, request: Request, pk: int) -> Response:
        """For owners. Adds someone who has an account already."""
        new = self.body(NewMember)
        user = User.objects.filter(username__iexact=new["username"], is_active=True).first()
        if user is None:
            raise Refused("No account has this name. Invite the person instead.", "username")
        member = members.add_member(self.row, self.user, user, new["role"])
        return self.reply(MemberSerializer, member, 201)


class OneMember(ApiView):
    # Anyone may leave, so the methods ask for more where they need it.
    access_rule = Rule(Membership, write=Role.VIEWER, while_archived=True)

    @operation("read_member", MemberSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """One membership."""
        return self.reply(MemberSerializer, self.row)

    @operation("change_role", MemberSerializer, body=MemberEdit, parameters=[IF_MATCH])
    def patch(self, request: Request, pk: int) -> Response:
        """For owners. The last owner cannot step down."""
        Transfer.access_rule.admit(self.user, request.method, pk)
        role = self.body(MemberEdit)["role"]
        with self.unchanged(self.row, within=self.row.project):
            members.set_role(self.row, self.user, role)
        return self.reply(MemberSerializer, self.row)

    @operation("remove_member", None, 204, parameters=[IF_MATCH])
    def delete(self, request: Request, pk: int) -> Response:
        """Leave the project or, as an owner, remove someone. Their work stays."""
        if self.row.user != self.user and not self.row.access.is_owner:
            raise PermissionDenied("Only an owner of the project may remove someone else.")
        with self.unchanged(self.row, within=self.row.project):
            members.remove_member(self.row, self.user)
        return Response(status=204)


class Transfer(ApiView):
    access_rule = Rule(Membership, write=Role.OWNER)

    @operation("transfer_ownership", MemberSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Makes this member an owner, and you an editor."""
        return self.reply(MemberSerializer, members.transfer_ownership(self.row, self.user))


class Invitations(ApiView):
    access_rule = Rule(Project, read=Role.OWNER, write=Role.OWNER)

    @operation("list_invitations", InvitationSerializer(many=True))
    def get(self, request: Request, pk: int) -> Response:
        """For owners. Those that can still be used."""
        pending = self.row.invitations.pending().select_related("created_by")
        return self.listing(InvitationSerializer, pending)

    @operation("invite", InvitedSerializer, 201, body=NewInvitation)
    def post(self, request: Request, pk: int) -> Response:
        """For owners. Makes a single-use link, and mails it if there is a mail server."""
        invited = invitations.invite(
            self.row,
            self.user,
            **self.body(NewInvitation),
            link_for=lambda token: absolute_url(request, invitations.join_path(token)),
        )
        return self.reply(InvitedSerializer, invited, 201)


class OneInvitation(ApiView):
    access_rule = Rule(Invitation, read=Role.OWNER, write=Role.OWNER, while_archived=True)

    @operation("withdraw_invitation", None, 204)
    def delete(self, request: Request, pk: int) -> Response:
        """For owners. The link stops working."""
        invitations.revoke(self.row, self.user)
        return Response(status=204)


class Accept(ApiView):
    access_rule = SIGNED_IN

    @operation("accept_invitation", ProjectSerializer, body=Acceptance)
    def post(self, request: Request) -> Response:
        """Join the project that a link leads to."""
        token = self.body(Acceptance)["link"].rstrip("/").rpartition("/")[2]
        if (invitation := invitations.find(token)) is None:
            raise Refused(invitations.LINK_IS_DEAD, "link")
        project = invitations.accept(invitation, self.user)
        return self.reply(ProjectSerializer, projects_of(self.user).get(pk=project.pk))


urlpatterns = [
    path("projects/<int:pk>/members/", Members.as_view(), name="members"),
    path("members/<int:pk>/", OneMember.as_view(), name="member"),
    path("members/<int:pk>/transfer/", Transfer.as_view(), name="transfer_ownership"),
    path("projects/<int:pk>/invitations/", Invitations.as_view(), name="invitations"),
    path("invitations/<int:pk>/", OneInvitation.as_view(), name="invitation"),
    path("invitations/accept/", Accept.as_view(), name="accept_invitation"),
]
