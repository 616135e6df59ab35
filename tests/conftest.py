import gc
import os
import platform

import pytest
from hypothesis import HealthCheck, settings

from focus_core.simd import cpu

pytest.register_assert_rewrite("support")

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=int(os.environ.get("FOCUSGEN_EXAMPLES", 60)),
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture
def engine(request):
    """An engine's name. "table:portable" also selects that instruction set."""
    default = cpu.in_use()
    name, _, build = request.param.partition(":")
    if build and build not in cpu.INSTRUCTION_SETS:
        pytest.skip(f"this processor has no {build}")
    cpu.use(build or default)
    yield name
    cpu.use(default)


def pytest_generate_tests(metafunc):
    """A test that takes `family` and `engine` runs on every engine that fits each constraint."""
    if {"family", "engine"} <= set(metafunc.fixturenames):
        from support.harness import FAMILIES

        pairs = [
            pytest.param(family, name, id=f"{family.__name__}-{name}")
            for family in FAMILIES
            for engine in family.engines
            for name in (
                [engine] if engine == "reference" else [f"{engine}:avx2", f"{engine}:portable"]
            )
        ]
        metafunc.parametrize(("family", "engine"), pairs, indirect=["engine"])


def pytest_collection_finish():
    """The solvers' modules hold millions of objects, which each collection would visit again."""
    gc.freeze()
    gc.set_threshold(50_000)


def pytest_sessionstart():
    if os.environ.get("FOCUSGEN_CHECKED"):
        assert "/build/" in cpu.__file__, "a sanitizer must test the build that was made for it"
    if target := os.environ.get("FOCUSGEN_EMULATED"):
        assert platform.machine() == {"arm": "aarch64", "nehalem": "x86_64"}[target]
        assert cpu.INSTRUCTION_SETS == ("portable",)
