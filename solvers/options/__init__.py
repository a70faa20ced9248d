"""Every way to build each subsystem, as the table that the general methods search."""
