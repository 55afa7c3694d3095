"""The method for those who would rather not choose one (docs/auto.md)."""

from paretolens.search.auto.method import Auto

__all__ = ["Auto"]
