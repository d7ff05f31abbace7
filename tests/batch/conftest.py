import pytest

import bmcp
from bmcp._problem.generate import geometric


@pytest.fixture
def slow_files(tmp_path):
    """Instances that the window encoding cannot close in minutes."""
    paths = [tmp_path / f"slow{seed}.col" for seed in range(4)]
    for seed, path in enumerate(paths):
        bmcp.export(geometric(35, "a", seed), path)
    return paths
