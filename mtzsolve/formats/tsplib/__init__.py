"""TSPLIB and CVRPLIB files."""
