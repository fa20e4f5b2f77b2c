"""Sheets as planners keep them, turned into our tables. Each change gives a notice."""
