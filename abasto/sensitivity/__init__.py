"""What each limit is worth, and what would happen if the case were different."""
