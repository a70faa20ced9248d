"""Projects, their people, comments and approvals."""
