"""The API, called in the test's own process with a real token."""

from rest_framework.test import APIClient

from projects.services.accounts.tokens import create_token


class Client(APIClient):
    def generic(self, method, path, *args, **options):
        whole = path if path.startswith(("/", "http")) else f"/api/v1/{path}"
        return super().generic(method, whole, *args, **options)


def client_for(user, **token_options):
    return client_with(create_token(user, "Tests", **token_options)[1])


def client_with(token):
    client = Client()
    client.credentials(HTTP_AUTHORIZATION=f"Bearer {token}")
    return client
