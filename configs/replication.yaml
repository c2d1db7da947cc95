# The paper's design on 52 public-domain books: 50 pairs by different authors and 55 by one, at
# every n-gram setting. Needs no model, and fetches missing books.
name: replication
pairs: replication-pairs.csv
download: true
entities: capitals
grid:
  measures: [auto, likeness, cosine-delta, delta]
  methods: [tfidf-kmeans, zscore-kmeans, tfidf-imposters]
  word_ngrams: [1, 2, 3, 4]
  char_ngrams: [1, 2, 3, 4, 5, 6]
  unit_lengths: [10, 50, 100, 250, 500, 750, 1000, 2000]
  features: [300]
commingle: once
batches: 20
surrogates: 1000
nulls: [paper, calibrated]
