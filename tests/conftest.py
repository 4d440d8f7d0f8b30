import os

if not os.environ.get("V4LKIT_GUEST"):
    # Hypothesis takes seconds to import on the guest's emulated CPU.
    from hypothesis import HealthCheck, settings

    settings.register_profile(
        "seeded",
        derandomize=True,
        deadline=None,
        database=None,
        suppress_health_check=list(HealthCheck),
    )
    settings.load_profile("seeded")

    # The tests under kernel/ need the drivers of the guest that kernel/run boots.
    collect_ignore = ["kernel"]
