"""A project's parts, and the systems that copy them."""
