"""Itineraries in files, as we write them and as other tools do."""
