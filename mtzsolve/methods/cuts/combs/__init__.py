"""Finds violated blossoms, combs and the domino-parity cuts that generalise them."""
