"""What is to be minimized: formulas, constraints, convex sets and the gallery."""
