from django.urls import path

from projects.web import tokens

urlpatterns = [
    path("account/tokens/", tokens.token_list, name="tokens"),
    path("account/tokens/revoke/", tokens.revoke, name="token_revoke"),
]
