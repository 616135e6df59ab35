import os

import pytest
from hypothesis import HealthCheck, settings

from focus_core import table

pytest.register_assert_rewrite("harness")

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=int(os.environ.get("FOCUSGEN_EXAMPLES", 150)),
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture
def engine(request):
    """An engine's name. "table:portable" also selects that build of the table kernel."""
    name, _, build = request.param.partition(":")
    if build and build not in table.BUILDS:
        pytest.skip(f"this processor has no {build}")
    table.use_build(build or table.BUILDS[0])
    yield name
    table.use_build(table.BUILDS[0])


def pytest_generate_tests(metafunc):
    """A test that takes `family` and `engine` runs on every engine that fits each constraint."""
    if {"family", "engine"} <= set(metafunc.fixturenames):
        from harness import FAMILIES

        pairs = [
            pytest.param(family, name, id=f"{family.__name__}-{name}")
            for family in FAMILIES
            for engine in family.engines
            for name in (["table:avx2", "table:portable"] if engine == "table" else [engine])
        ]
        metafunc.parametrize(("family", "engine"), pairs, indirect=["engine"])


def pytest_sessionstart():
    if os.environ.get("FOCUSGEN_CHECKED"):
        assert "checked" in table.__file__, "make sanitize must test the checked build"
