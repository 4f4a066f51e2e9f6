"""The shop and its layouts, as frozen values."""

from cellstudio.model.capacity import Capacity
from cellstudio.model.errors import CellStudioError, FileError, RulesError, ShopError
from cellstudio.model.layout import Cell, Layout
from cellstudio.model.measures import NO_CELL, Measures
from cellstudio.model.project import Project, Scenario
from cellstudio.model.rules import Rules
from cellstudio.model.shop import Route, Shop

__all__ = [
    "NO_CELL",
    "Capacity",
    "Cell",
    "CellStudioError",
    "FileError",
    "Layout",
    "Measures",
    "Project",
    "Route",
    "Rules",
    "RulesError",
    "Scenario",
    "Shop",
    "ShopError",
]
