"""A real OpenID Connect provider, oidc-provider-mock, on a free loopback port."""

import subprocess
import sys
from contextlib import suppress

import requests

from tests.support.servers import free_port, wait_until


class IdentityProvider(requests.Session):
    def __enter__(self):
        port, self.trust_env = free_port(), False
        self.url = f"http://127.0.0.1:{port}"
        self.process = subprocess.Popen(
            [sys.executable, "-m", "oidc_provider_mock", "--port", str(port)],
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        wait_until(self._answers, "the provider to start")
        return self

    def __exit__(self, *exception):
        self.process.kill()
        self.process.wait()

    def add(self, subject, **claims):
        self.put(f"{self.url}/users/{subject}", json=claims).raise_for_status()

    def _answers(self):
        with suppress(requests.RequestException):
            return self.get(f"{self.url}/.well-known/openid-configuration").ok
