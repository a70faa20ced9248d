"""Importing files, and downloading systems and results."""
