"""Turn each step into a scene: marks, one sentence, formulas and charts. All plain data."""
