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
