"""The studio: a page on this machine that reads, edits, measures and optimizes a plan with the mouse."""

from aislewright.studio.inputs import Orders, PlanFile
from aislewright.studio.server import Studio
from aislewright.studio.workbench import Workbench

__all__ = ["Orders", "PlanFile", "Studio", "Workbench"]
