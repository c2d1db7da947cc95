# runner launch --grid examples/own-method/study.yaml
name: own-method
synthetic: {words: 20000}   # for your own texts, give `corpus` instead
pairs:
  - {name: AB, text_1: [Ash_1], text_2: [Birch_1], authors: different}
  - {name: BC, text_1: [Birch_2], text_2: [Cedar_1], authors: different}
  - {name: AA, text_1: [Ash_1], text_2: [Ash_2], authors: same}
  - {name: CC, text_1: [Cedar_1], text_2: [Cedar_2], authors: same}
grid:
  measures: [likeness, {name: hellinger, function: "mine.py:hellinger"}]
  methods:
    - delta-kmeans
    - {name: svm, estimator: "sklearn.svm:LinearSVC", params: {C: 1}}
    - {name: pca, estimator: "mine.py:make", params: {components: 5}, weighting: tfidf}
  word_ngrams: [1]
  char_ngrams: []
  unit_lengths: [250]
batches: 5
nulls: [calibrated]
