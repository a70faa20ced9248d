"""What the other settings modules share: the environment and the data folder."""

import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path
from urllib.parse import urlsplit
from zoneinfo import available_timezones

import environ
from django.core.exceptions import ImproperlyConfigured

env = environ.Env()

BASE_DIR = Path(__file__).resolve().parents[2]


def whole_number(name: str, default: int, least: int = 1) -> int:
    text = env.str(name, "").strip() or str(default)
    if not text.isdecimal() or int(text) < least:
        raise ImproperlyConfigured(f"{name} must be a whole number from {least} up, not {text!r}.")
    return int(text)


def time_zone() -> str:
    name = env.str("NINEFOLD_TIME_ZONE", "") or "UTC"
    if name != "UTC" and name not in available_timezones():
        raise ImproperlyConfigured(
            f"NINEFOLD_TIME_ZONE must be a name such as Europe/Paris, not {name!r}."
        )
    return name


def _data_folder() -> Path:
    if chosen := env.str("NINEFOLD_DATA_DIR", ""):
        folder = Path(chosen).expanduser().resolve()
    elif (BASE_DIR / "manage.py").exists():
        folder = BASE_DIR / ".data"
    else:
        folder = Path(env.str("XDG_DATA_HOME", "") or Path.home() / ".local/share") / "ninefold"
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


def _base_url() -> str:
    url = env.str("NINEFOLD_BASE_URL", "").rstrip("/")
    parts = urlsplit(url)
    if url and (parts.scheme not in ("http", "https") or not parts.hostname or parts.path):
        raise ImproperlyConfigured(
            f"NINEFOLD_BASE_URL must look like https://ninefold.example.com, not {url!r}."
        )
    return url


DATA_DIR = _data_folder()
BASE_URL = _base_url()
EMAIL_ENABLED = bool(env.str("EMAIL_URL", ""))
PROXY_COUNT = whole_number("NINEFOLD_PROXY_COUNT", 0, least=0)
