"""Solves many files, each in a process that may die without harming the rest."""
