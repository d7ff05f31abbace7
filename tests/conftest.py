import pytest
from hypothesis import HealthCheck, settings

# Seeded and without deadlines: the same examples on every run, however slow the machine.
settings.register_profile(
    "bmcp",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("bmcp")


@pytest.fixture(autouse=True)
def no_engine_fails(caplog, request):
    """A run survives the failure of an engine, but a test must not."""
    yield
    if "expects_engine_failure" not in request.keywords:
        assert not [
            r.getMessage() for r in caplog.get_records("call") if "internal error" in r.getMessage()
        ]
