from .projects import Invitation, Membership, Project, Role
from .runs import *
from .systems import Part, Revision, RevisionBody, Subsystem, System
from .tokens import *
from .tracking import Activity, Comment, Review
from .users import User
