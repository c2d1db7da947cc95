# The paper's study: 105 pairs, every setting, all five methods.
name: full
pairs: pairs.csv
entities: spacy
masks: []  # The style test then shares the words that spaCy has cleaned.
grid:
  methods: [tfidf-kmeans, zscore-kmeans, tfidf-imposters, neural-kmeans, neural-cosine]
  word_ngrams: [1, 2, 3, 4]
  char_ngrams: [1, 2, 3, 4, 5, 6]
  unit_lengths: [10, 50, 100, 250, 500, 750, 1000, 2000]
  features: [100, 200, 300]
commingle: once
batches: 20
surrogates: 1000
nulls: [paper, calibrated]
neural: {model: AIDA-UPM/star}
