"""Measures mtzsolve beside its rivals, and holds it to its targets. See README.md."""
