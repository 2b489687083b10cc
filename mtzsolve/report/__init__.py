"""Results for people: tables, progress and plots."""
