import pytest

from tests.read.support import read_with_warnings


@pytest.fixture
def read_text(tmp_path):
    """Read text or bytes as a file, and return the instance with the warnings."""

    def read(text, **options):
        (tmp_path / "input").write_bytes(text if isinstance(text, bytes) else text.encode())
        return read_with_warnings(tmp_path / "input", **options)

    return read
