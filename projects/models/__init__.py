from .audit import AuditEvent
from .projects import Invitation, Membership, Project, Role
from .runs import RequestKey, Run, RunResult, Sweep
from .systems import Part, Revision, RevisionBody, Subsystem, System
from .tokens import ApiToken, RequestCount
from .tracking import Activity, Comment, Review
from .uploads import ImportAnswers, Upload
from .users import User
from .workers import RunTally, Usage, Worker

__all__ = [
    "Activity",
    "ApiToken",
    "AuditEvent",
    "Comment",
    "ImportAnswers",
    "Invitation",
    "Membership",
    "Part",
    "Project",
    "RequestCount",
    "RequestKey",
    "Review",
    "Revision",
    "RevisionBody",
    "Role",
    "Run",
    "RunResult",
    "RunTally",
    "Subsystem",
    "Sweep",
    "System",
    "Upload",
    "Usage",
    "User",
    "Worker",
]
