"""The sizes past which an input is refused."""

MATRIX_CITIES = 5_000
COORDINATE_CITIES = 100_000
MODEL_CITIES = 1_000
FILE_BYTES = 512 * 2**20
NESTING_LEVELS = 50
# Leaves room to add up an itinerary without overflowing a float.
LARGEST_COORDINATE = 1e150
