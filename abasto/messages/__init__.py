"""What Abasto says to a planner: sentences in both languages, and problems that name a cell."""
