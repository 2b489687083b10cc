"""Branch-and-cut on edges or arcs."""
