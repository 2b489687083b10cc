"""Search for one long tour."""
