"""The problem in the user's terms and in whole numbers. Imports nothing else of ours."""
