"""Child processes: the solver's, and those of `serve`. Imports neither Django nor Celery."""
