"""Chooses methods and runs them against the clock."""
