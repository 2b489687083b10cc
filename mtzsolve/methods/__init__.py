"""Ways to find itineraries and bounds. They see only the integer problem."""
