"""`python -m mtzsolve`."""

from mtzsolve.cli.main import main

if __name__ == "__main__":
    main()
