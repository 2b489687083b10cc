"""A first itinerary and a first bound, with no kernels."""
