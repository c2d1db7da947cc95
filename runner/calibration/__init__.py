"""Measure how often each null raises a false alarm, and how often it finds a true difference."""
