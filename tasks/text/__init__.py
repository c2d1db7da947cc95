"""From bytes to words, and from words to a commingled sequence of units."""
