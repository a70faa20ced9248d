"""Saving, editing and importing systems, and their revisions."""
