"""opt-tutor: step through continuous optimization methods and see why each step was taken."""

from tutor.errors import InputError
from tutor.methods.catalog import METHODS
from tutor.problems.gallery import GALLERY
from tutor.problems.problem import Problem
from tutor.runs.solve import solve

__all__ = ["GALLERY", "METHODS", "InputError", "Problem", "solve"]
