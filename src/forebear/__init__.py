"""Infer a population's past from genetic counts.

The public surface is listed in docs/architecture.md. Every subpackage is private.
"""

__version__ = "0.1.0"
__all__ = ["__version__"]
