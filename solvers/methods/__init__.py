"""The searches. The general ones see only a `Table`, and know nothing of schemes."""
