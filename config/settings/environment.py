"""What the other settings modules share: the environment and the data folder."""

import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path
from urllib.parse import urlsplit
from zoneinfo import available_timezones

from django.core.exceptions import ImproperlyConfigured

from config.variables import data_folder, secret, text, whole_number


def time_zone() -> str:
    name = text("NINEFOLD_TIME_ZONE", "UTC")
    if name != "UTC" and name not in available_timezones():
        raise ImproperlyConfigured(
            f"NINEFOLD_TIME_ZONE must be a name such as Europe/Paris, not {name!r}."
        )
    return name


def _data_folder() -> Path:
    folder = data_folder(text("NINEFOLD_DATA_DIR"))
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise _unusable(folder, error) from error
    return folder


def _unusable(folder: Path, error: OSError) -> ImproperlyConfigured:
    return ImproperlyConfigured(
        f"The data folder {folder} cannot be written ({error.strerror}). "
        "Choose another with NINEFOLD_DATA_DIR."
    )


def stored_secret_key() -> str:
    path = DATA_DIR / "secret_key"
    try:
        if not path.exists():
            with tempfile.NamedTemporaryFile("w", dir=DATA_DIR) as draft:
                draft.write(secrets.token_urlsafe(50))
                draft.flush()
                # A link appears whole or not at all, so processes that start together agree.
                with suppress(FileExistsError):
                    os.link(draft.name, path)
        return path.read_text().strip()
    except OSError as error:
        raise _unusable(DATA_DIR, error) from error


def web_address(name: str, example: str, *, with_path: bool = False) -> str:
    url = text(name).rstrip("/")
    if url and not _is_web_address(url, with_path):
        shown = "" if "@" in url else f", not {url!r}"
        raise ImproperlyConfigured(f"{name} must look like {example}{shown}.")
    return url


def _is_web_address(url: str, with_path: bool) -> bool:
    try:
        parts = urlsplit(url)
        _ = parts.port
    except ValueError:
        return False
    extra = (parts.path and not with_path) or any(mark in url for mark in "@?# ")
    return parts.scheme in ("http", "https") and bool(parts.hostname) and not extra


DATA_DIR = _data_folder()
BASE_URL = web_address("NINEFOLD_BASE_URL", "https://ninefold.example.com")
EMAIL_ENABLED = bool(secret("EMAIL_URL").strip())
PROXY_COUNT = whole_number("NINEFOLD_PROXY_COUNT", 0, least=0)
