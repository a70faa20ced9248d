"""Ninefold's solver beside others. Run it with `make bench`."""
