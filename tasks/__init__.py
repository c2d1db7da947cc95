"""The science: plain functions on arrays and strings. Internal; `runner` is the public API."""
