"""Reading environment variables. A bad value is named in one line, which never quotes a secret."""

import os
import re
from pathlib import Path
from urllib.parse import SplitResult, urlsplit

from django.core.exceptions import ImproperlyConfigured

BASE_DIR = Path(__file__).resolve().parents[1]

YES = ("true", "yes", "on", "1", "y", "ok")
NO = ("false", "no", "off", "0", "n")
HOST_NAME = re.compile(r"\*|[\w.-]+|\[[0-9a-fA-F:.]+\]")
MOST_DIGITS = 9


def text(name: str, default: str = "") -> str:
    return os.environ.get(name, "").strip() or default


def secret(name: str) -> str:
    """The variable, or the content of the file that NAME_FILE names."""
    if not (path := text(f"{name}_FILE")):
        return os.environ.get(name, "")
    if text(name):
        raise ImproperlyConfigured(f"Set {name} or {name}_FILE, not both.")
    try:
        content = Path(path).read_text("utf-8-sig").strip()
    except OSError as error:
        # The path is left out: it may be the secret itself, put in the wrong variable.
        raise ImproperlyConfigured(f"{name}_FILE cannot be read: {error.strerror}.") from None
    except UnicodeError:
        raise ImproperlyConfigured(f"{name}_FILE must name a file of UTF-8 text.") from None
    if not content:
        raise ImproperlyConfigured(f"{name}_FILE names an empty file, {path}.")
    return content


def whole_number(name: str, default: int, least: int = 1, most: int | None = None) -> int:
    given = text(name, str(default))
    most = most or 10**MOST_DIGITS - 1
    if not given.isdecimal() or len(given) > MOST_DIGITS or not least <= int(given) <= most:
        raise ImproperlyConfigured(
            f"{name} must be a whole number from {least} to {most:,}, not {given!r}."
        )
    return int(given)


def flag(name: str, default: bool) -> bool:
    given = text(name).lower()
    if given and given not in YES + NO:
        raise ImproperlyConfigured(f"{name} must be true or false, not {given!r}.")
    return given in YES if given else default


def choice(name: str, *choices: str) -> str:
    """The first choice is the default."""
    given = text(name, choices[0]).lower()
    if given not in choices:
        raise ImproperlyConfigured(f"{name} must be one of {', '.join(choices)}, not {given!r}.")
    return given


def host_names(name: str) -> list[str]:
    hosts = text(name).replace(",", " ").split()
    for host in hosts:
        if not HOST_NAME.fullmatch(host):
            raise ImproperlyConfigured(
                f"{name} takes host names with no scheme, port or path, not {host!r}."
            )
    return hosts


def unreadable_url(name: str) -> ImproperlyConfigured:
    return ImproperlyConfigured(
        f"{name} cannot be read. Check the port, and percent-encode the password "
        "(/ is %2F, ? is %3F, # is %23)."
    )


def split_url(name: str, url: str) -> SplitResult:
    try:
        parts = urlsplit(url)
        _ = parts.port
    except ValueError:
        raise unreadable_url(name) from None
    # A password that begins with digits passes for a port, and its rest for a path or a query.
    if "@" in parts.path + parts.fragment or "@" in parts.query.partition("=")[0]:
        raise unreadable_url(name)
    return parts


def data_folder(chosen: str) -> Path:
    """Where it is, or would be. This does not make it."""
    if chosen:
        return Path(os.path.realpath(os.path.expanduser(chosen)))
    if (BASE_DIR / "manage.py").exists():
        return BASE_DIR / ".data"
    return Path(text("XDG_DATA_HOME") or Path.home() / ".local/share") / "ninefold"


def sqlite_file() -> Path | None:
    """The database's file, unless DATABASE_URL names a server."""
    url = secret("DATABASE_URL").strip()
    if not url:
        return data_folder(text("NINEFOLD_DATA_DIR")) / "ninefold.sqlite3"
    if not url.startswith("sqlite://"):
        return None
    import environ

    return Path(environ.Env.db_url_config(url)["NAME"])
