"""Search for itineraries of several tours."""
