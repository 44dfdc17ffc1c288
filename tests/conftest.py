import os

import pytest
from hypothesis import HealthCheck, settings
from systems import system  # noqa: F401

settings.register_profile(
    "quick",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile("thorough", settings.get_profile("quick"), max_examples=400)
settings.load_profile("quick")


@pytest.fixture(scope="session", autouse=True)
def _largest_kernel_first(request):
    """In a full run one worker compiles it at once, so that no two wait for it later."""
    if os.environ.get("PYTEST_XDIST_WORKER") == "gw1" and request.session.testscollected > 1000:
        from vrpb_search.kernel.entry import compiled
        from vrpb_search.kernel.layout import FLEET

        compiled(FLEET)
