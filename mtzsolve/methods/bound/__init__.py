"""Lagrangian bounds for instances too large for an LP."""
