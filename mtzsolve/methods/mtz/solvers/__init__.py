"""The solvers that take a model, each imported only when it is asked for."""
