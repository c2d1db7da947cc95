"""Do separate blocks of one label resemble each other more than blocks of different labels do?"""

from tasks.significance.recurrence.features import ViewedText
from tasks.significance.recurrence.likeness import LikenessSums, unit_likeness
from tasks.significance.recurrence.recurrence import RecurrenceResult, run_recurrence, score_theory
from tasks.significance.recurrence.theory import Ring, block_bounds, ring_of

__all__ = [
    "LikenessSums",
    "RecurrenceResult",
    "Ring",
    "ViewedText",
    "block_bounds",
    "ring_of",
    "run_recurrence",
    "score_theory",
    "unit_likeness",
]
