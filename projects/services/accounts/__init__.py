"""People's accounts, API tokens and rate limits."""
