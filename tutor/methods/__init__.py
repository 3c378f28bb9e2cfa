"""The mathematics. A method is a generator: it yields each step and returns how it ended.

Start with `line_search/descent.py` or `trust_region/loop.py`; `catalog.py` lists them all.
"""
