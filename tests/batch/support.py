import subprocess

from tests.support import BMCP, with_default_signals


def results_in(folder):
    return sorted(folder.glob("*.json"))


def start(*arguments, stderr=subprocess.PIPE):
    return subprocess.Popen(
        [*BMCP, "batch", *map(str, arguments)],
        stdout=subprocess.PIPE,
        stderr=stderr,
        text=True,
        preexec_fn=with_default_signals,
    )
