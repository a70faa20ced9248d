"""Mail that no request waits for."""

import logging
from concurrent.futures import ThreadPoolExecutor

from django.core.mail import EmailMessage, get_connection
from django.core.mail.backends import smtp

logger = logging.getLogger(__name__)

_senders = ThreadPoolExecutor(2, "mail")


def send_unawaited(message: EmailMessage) -> None:
    """A failure goes to the log. Only a server can be slow, so other backends are called here."""
    if isinstance(get_connection(), smtp.EmailBackend):
        _senders.submit(_send, message)
    else:
        _send(message)


def _send(message: EmailMessage) -> None:
    try:
        message.send()
    except Exception as error:
        logger.error("Mail could not be sent: %s", error)
