"""Telling people and programs. A change stores a row, and the sweeper sends it."""
