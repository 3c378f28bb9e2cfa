"""The narrators: for each type of step, its picture, its sentence and its formulas."""

from importlib import import_module
from pkgutil import iter_modules

for module in iter_modules(__path__):
    import_module(f"{__name__}.{module.name}")  # each registers its narrators
