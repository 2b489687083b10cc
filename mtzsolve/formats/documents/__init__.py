"""YAML and JSON: our own keys, and the replies of routing services."""
