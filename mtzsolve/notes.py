"""What the library has to tell the user while it works."""

import functools
import logging


@functools.cache
def tell_once(note: str) -> None:
    """Unless a program has set up logging, the note goes to standard error."""
    logging.getLogger("mtzsolve").warning(note)
