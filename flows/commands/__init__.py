"""What each command does. It takes its arguments and the terminal, and gives the exit status."""
