"""A run, from files to a published version: its stages, their order and its outcome."""
