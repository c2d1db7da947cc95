"""Does the wording change more at a stated boundary than at the text's other boundaries?"""

from tasks.significance.seams.jumps import Jumps
from tasks.significance.seams.pieces import FEATURES, SHORTEST_PIECE, WordCounts, cut_pieces
from tasks.significance.seams.ranking import FEWEST_PLACES, Peak, peaks, rank_theory

__all__ = [
    "FEATURES",
    "FEWEST_PLACES",
    "SHORTEST_PIECE",
    "Jumps",
    "Peak",
    "WordCounts",
    "cut_pieces",
    "peaks",
    "rank_theory",
]
