"""The test on a user's own texts, in one process and with no config."""
