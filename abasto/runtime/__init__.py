"""What a stage runs with: its progress display, its workers and its cache."""
