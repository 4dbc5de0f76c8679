"""Fill the gaps in arrays and tables, and recover low-Tucker-rank tensors.

The package hands data to the native command that it carries, which does the mathematics and makes the decisions.
"""

from ._command import Error, ResultWarning
from ._fill import Filled, fill
from ._report import Report
from ._sketch import Sketch, merge, sketch
from ._solve import Solution, solve

__all__ = ["Error", "Filled", "Report", "ResultWarning", "Sketch", "Solution", "fill", "merge", "sketch", "solve"]
