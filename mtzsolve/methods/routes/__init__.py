"""Branch-cut-and-price on whole tours."""
