"""Redundancy schemes."""
