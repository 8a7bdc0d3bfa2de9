from hypothesis import HealthCheck, settings

# Seeded and untimed, so that a run gives the same result on any machine.
settings.register_profile(
    "camcore",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=20,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("camcore")
