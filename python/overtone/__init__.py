"""Nonlinear vibration of bolted and other jointed structures. See docs/python.md."""

from . import _core
from ._case import Case, Fit, Plan, load, rank
from ._errors import InputError, ResultWarning
from ._measurements import ringdown, stepped_sine, surface
from ._results import Analysis, Fields, Results, open_results

__version__ = _core.version()

__all__ = [
    "Analysis",
    "Case",
    "Fields",
    "Fit",
    "InputError",
    "Plan",
    "ResultWarning",
    "Results",
    "load",
    "open_results",
    "rank",
    "ringdown",
    "stepped_sine",
    "surface",
]
