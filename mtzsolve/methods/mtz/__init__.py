"""The paper's model, and the solvers that take it."""
