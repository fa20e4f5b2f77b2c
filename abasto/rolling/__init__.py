"""What carries one period to the next: the orders already placed, and the following case."""
