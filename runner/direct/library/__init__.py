"""Many texts as the measures take them: for `distances`, `attribute`, `authorship` and shelves."""
