import sys

import pytest

from runner.files import shell_word


@pytest.mark.parametrize(
    ("platform", "text", "quoted"),
    [
        ("linux", "my runs", "'my runs'"),
        ("win32", r"C:\runs\Brontë", r"C:\runs\Brontë"),
        ("win32", r"C:\O'Neill & co", '"C:\\O\'Neill & co"'),
        ("win32", "my runs\\", '"my runs\\\\"'),
        ("win32", "it's $5", "'it''s $5'"),
        ("win32", "a,b", '"a,b"'),
    ],
)
def test_a_printed_argument_is_quoted_for_the_users_shell(platform, text, quoted, monkeypatch):
    monkeypatch.setattr(sys, "platform", platform)
    assert shell_word(text) == quoted
