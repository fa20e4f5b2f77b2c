"""From the words that planners type to our names."""
