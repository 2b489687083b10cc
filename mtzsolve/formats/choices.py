"""The values of the reading options. It imports nothing, so the CLI can list them."""

# Each name that --input-format takes, and the syntax that it stands for.
INPUT_FORMATS = {
    "yaml": "yaml",
    "json": "json",
    "osrm": "json",
    "google": "json",
    "tsplib": "tsplib",
    "cvrplib": "tsplib",
    "tsp": "tsplib",
    "atsp": "tsplib",
    "vrp": "tsplib",
    "csv": "table",
    "tsv": "table",
    "text": "table",
    "txt": "table",
    "xlsx": "table",
    "matrix": "table",
    "pairs": "table",
    "places": "table",
}
WEIGHTS = ("distances", "durations")
DECIMAL_MARKS = ("point", "comma")
