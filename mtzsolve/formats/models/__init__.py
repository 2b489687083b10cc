"""Integer programs, in the formats that other solvers read."""
