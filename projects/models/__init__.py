from .audit import AuditEvent
from .library import LibraryEntry
from .notices import Delivery, Notification, UnwantedMail, Webhook
from .projects import Invitation, Membership, Project, Role
from .runs import RequestKey, Run, RunResult, Sweep
from .systems import Part, Revision, RevisionBody, Subsystem, System
from .tokens import ApiToken, RequestCount
from .tracking import Activity, Approval, Comment, Review
from .uploads import ImportAnswers, Upload
from .users import User
from .workers import RunTally, Usage, Worker

__all__ = [
    "Activity",
    "ApiToken",
    "Approval",
    "AuditEvent",
    "Comment",
    "Delivery",
    "ImportAnswers",
    "Invitation",
    "LibraryEntry",
    "Membership",
    "Notification",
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
    "UnwantedMail",
    "Upload",
    "Usage",
    "User",
    "Webhook",
    "Worker",
]
