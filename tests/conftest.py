import os

from hypothesis import HealthCheck, settings

# The tests under kernel/ need the drivers of the guest that kernel/run boots.
collect_ignore = [] if os.environ.get("V4LKIT_GUEST") else ["kernel"]

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
