# 38 pairs of the paper's 14 public-domain books. Needs no model, and fetches missing books.
name: public
pairs: public-pairs.csv
download: true
entities: capitals
grid:
  methods: [tfidf-kmeans, zscore-kmeans, tfidf-imposters]
  word_ngrams: [1, 2, 3, 4]
  char_ngrams: [1, 2, 3, 4, 5, 6]
  unit_lengths: [100, 250, 500, 750, 1000, 2000]
  features: [300]
commingle: once
batches: 20
surrogates: 1000
nulls: [paper, calibrated]
