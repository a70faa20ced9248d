"""The pages of a project's parts library."""
