"""The Pyomo model as a file for other solvers."""

from sscwlp.lp.export.text import model_text

__all__ = ["model_text"]
