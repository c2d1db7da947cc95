"""Test whether a classifier found style, or only neighbouring passages that share a theme."""
