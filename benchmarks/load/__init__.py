"""The portal under load, on loopback. `python -m benchmarks.load --help` lists the options."""
