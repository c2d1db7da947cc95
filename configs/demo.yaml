# Synthetic texts with known truth. Ash, Birch and Cedar differ in style. Drift has one style, and a
# theme that wanders through each book: a plain permutation test takes that for a difference.
name: demo
synthetic: {words: 100000}
pairs:
  - {name: Ash-Birch, text_1: [Ash_1], text_2: [Birch_1], authors: different}
  - {name: Birch-Cedar, text_1: [Birch_1], text_2: [Cedar_1], authors: different}
  - {name: Cedar-Ash, text_1: [Cedar_1], text_2: [Ash_1], authors: different}
  - {name: Drift-1-2, text_1: [Drift_1], text_2: [Drift_2], authors: same}
  - {name: Drift-3-4, text_1: [Drift_3], text_2: [Drift_4], authors: same}
  - {name: Drift-5-6, text_1: [Drift_5], text_2: [Drift_6], authors: same}
  - {name: Drift-7-8, text_1: [Drift_7], text_2: [Drift_8], authors: same}
entities: none
grid:
  methods: [tfidf-kmeans]
  word_ngrams: [1, 2]
  char_ngrams: []
  unit_lengths: [50, 100, 250]
  features: [300]
blocks: 4
nulls: [permutation, paper, calibrated]
