"""Every option's default, for the command line, configs and Python alike. It imports nothing."""

# Reading and cleaning
LANGUAGE = "en"
LAYER = "word"
SPELLING = "keep"
BOUNDARIES = "characters"
DIACRITICS = "keep"
SPACY_MODEL = "en_core_web_sm"

# Classifiers
FEATURES = 300
SAMPLE_SHARE = 0.2
TRAIN_SHARE = 0.2
STARTS = 10
ROUNDS = 100
FEATURE_SHARE = 0.3
WEIGHTING = "delta"  # of a user's own estimator

# The test
NULL = "calibrated"
SURROGATES = 1000
ALPHA = 0.05
SEED = 0
SAMPLER = "windows"

# Calibration: trials in each row, of simulated labels and of a text
TRIALS = 2000
TEXT_TRIALS = 100

# A study follows the paper.
STUDY_ENTITIES = "capitals"
STUDY_MASKS: tuple[str, ...] = ()
STUDY_CULL = 0.0
STUDY_METHODS = ("tfidf-kmeans", "zscore-kmeans", "tfidf-imposters")
STUDY_NULLS = ("paper", NULL)
BATCHES = 20
MEAN_BLOCKS = 3.0
COMMINGLE = "once"

# A user's own texts get what tells authors apart best: docs/own-texts.md has the measurements.
ENTITIES = "none"
MASKS = ("pronouns", "titles")
CULL = 1.0
METHOD = "delta-kmeans"
