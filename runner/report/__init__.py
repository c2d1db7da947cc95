"""Figures, tables and the HTML page: views of a run folder."""
