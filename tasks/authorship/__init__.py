"""A reading on authorship: how far apart two texts are, set against pairs of known authorship."""
