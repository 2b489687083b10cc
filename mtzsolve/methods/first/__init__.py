"""A first itinerary, a first bound and plain causes of infeasibility, with no kernels."""
