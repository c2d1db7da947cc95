"""From words to a matrix with a row per unit: n-gram counts, their weightings, embeddings."""
