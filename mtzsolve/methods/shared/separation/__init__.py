"""Finds the subtour and capacity cuts that a fractional itinerary violates."""
