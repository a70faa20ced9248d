"""Settings, read from the environment. docs/operations.md lists the variables."""

from config.settings.accounts import *  # noqa: F403
from config.settings.api import *  # noqa: F403
from config.settings.core import *  # noqa: F403
from config.settings.logs import *  # noqa: F403
from config.settings.mail import *  # noqa: F403
from config.settings.notices import *  # noqa: F403
from config.settings.runs import *  # noqa: F403
from config.settings.security import *  # noqa: F403
from config.settings.single_sign_on import *  # noqa: F403
from config.settings.storage import *  # noqa: F403
