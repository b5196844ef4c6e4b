"""The page of each method in the list of methods."""

from importlib import import_module

from analytics.case.methods import METHODS
from components.ui.page import MethodPage

METHOD_PAGES: tuple[MethodPage, ...] = tuple(
    import_module(f"components.pages.{method.name}.page").PAGE for method in METHODS
)
