import textwrap

import pytest


@pytest.fixture
def table(tmp_path):
    """Write a table under a name, and return its path."""

    def write(name, text):
        (path := tmp_path / name).write_text(textwrap.dedent(text).lstrip("\n"))
        return path

    return write
