"""Typed text ─▶ tokens ─▶ a syntax tree ─▶ a graph of operations with exact derivatives."""
