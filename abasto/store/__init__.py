"""Workspaces: versions, their artifacts and the warehouse."""
