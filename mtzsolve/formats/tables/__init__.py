"""Spreadsheets and delimited text: matrices, lists of pairs and lists of places."""
