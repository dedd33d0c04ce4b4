"""The studio: a page on this machine that reads, edits, measures and optimizes a project with the mouse."""

from aislewright.studio.server import Studio
from aislewright.studio.workbench import Workbench

__all__ = ["Studio", "Workbench"]
