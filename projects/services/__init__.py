"""Every write, and every query that pages and the API share."""

from projects.services import moved as moved
