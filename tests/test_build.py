"""How the build finds CaDiCaL's source. The archives here are mocks, and pip is a script."""

import hashlib
import os
import shutil
import subprocess
import sysconfig
import tarfile

import pytest

from tests.support import ROOT

# pyenv chooses its Python by the folder, so this interpreter's own cmake goes first.
CMAKE = shutil.which("cmake", path=sysconfig.get_path("scripts")) or shutil.which("cmake")

pytestmark = pytest.mark.skipif(not CMAKE, reason="cmake is not installed")


@pytest.fixture
def find(tmp_path):
    """Runs the build's search, with the hashes of mock archives in place of the pinned ones."""
    (tree := tmp_path / "cadical-rel-3.0.0").mkdir()
    (tree / "VERSION").write_text("3.0.0\n")
    (wheelhouse := tmp_path / "wheelhouse").mkdir()
    release = _archive(tmp_path / "release.tar.gz", tree, tree.name)
    carriers = [
        _archive(
            wheelhouse / f"python_sat-{version}.tar.gz",
            tmp_path / "release.tar.gz",
            f"python_sat-{version}/solvers/cadical300.tar.gz",
        )
        for version in ("1", "2")
    ]
    (python := tmp_path / "python").write_text(
        "#!/bin/sh\n"
        'test -z "$PIP_CONSTRAINT$PIP_REQUIRE_HASHES" || exit 1\n'
        'case "$*" in *--require-hashes*) ;; *) exit 1 ;; esac\n'
        f'grep -q "==$INDEX_HAS --hash=sha256:" {tmp_path}/build/carrier.txt || exit 1\n'
        f"cp {wheelhouse}/python_sat-$INDEX_HAS.tar.gz {tmp_path}/build\n"
    )
    python.chmod(0o755)

    def run(given="", **environment):
        (script := tmp_path / "find.cmake").write_text(
            "cmake_minimum_required(VERSION 3.20)\n"
            f'set(PROJECT_SOURCE_DIR "{ROOT}")\n'
            f'set(Python_EXECUTABLE "{python}")\n'
            f'include("{ROOT}/extern/cadical/fetch.cmake")\n'
            f"set(carrier_versions 1 2)\nset(carrier_hashes {' '.join(carriers)})\n"
            f"set(release_hash {release})\n"
            f'find_cadical("{given}" "{tmp_path}/build" root)\n'
            'file(READ "${root}/VERSION" version)\nmessage("found ${version}")\n'
        )
        settings = {**os.environ, "PWD": str(tmp_path), "PIP_FIND_LINKS": "", **environment}
        # cmake may be a shell script. A shell resets PWD unless it is really there.
        command = [CMAKE, "-P", script]
        done = subprocess.run(command, cwd=tmp_path, env=settings, capture_output=True, text=True)
        return done.stderr

    return run


def _archive(path, content, name):
    with tarfile.open(path, "w:gz") as archive:
        archive.add(content, name)
    return hashlib.sha256(path.read_bytes()).hexdigest()


@pytest.mark.parametrize(
    "given", ["cadical-rel-3.0.0", "release.tar.gz", "wheelhouse/python_sat-1.tar.gz"]
)
def test_a_relative_source(find, given):
    assert "found 3.0.0" in find(given)


def test_a_wheelhouse_needs_no_index(find):
    assert "found 3.0.0" in find(PIP_FIND_LINKS="wheelhouse", PIP_NO_INDEX="1")


@pytest.mark.parametrize("version", ["1", "2"])
def test_either_carrier_will_do_whatever_the_user_constrains(find, version):
    assert "found 3.0.0" in find(INDEX_HAS=version, PIP_CONSTRAINT="c.txt", PIP_REQUIRE_HASHES="1")


def test_a_failure_gives_the_command_that_works(find, tmp_path):
    (tmp_path / "other.tar.gz").write_text("something else")
    for given, cause in (("", "Could not download"), ("other.tar.gz", "has SHA-256")):
        message = " ".join(find(given).split())
        assert (cause in message, "BMCP_CADICAL_SOURCE=$PWD/" in message) == (True, True)
