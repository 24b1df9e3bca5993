"""Each browser's own studies, saved as the work happens."""

from equipatrol.workspace.desk import Desk
from equipatrol.workspace.store import Workspace, workspace_for

__all__ = ["Desk", "Workspace", "workspace_for"]
