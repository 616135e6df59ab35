import os
import signal
import subprocess
import sys

import pytest

from focus_core.simd import cpu


def choice_with(value):
    code = "import focusgen, focus_core.simd.cpu as cpu; print(cpu.in_use())"
    environment = os.environ | {"FOCUSGEN_SIMD": value}
    done = subprocess.run([sys.executable, "-c", code], env=environment, capture_output=True)
    return (done.stdout + done.stderr).decode().splitlines()[-1]


@pytest.mark.parametrize("name", ["", *cpu.INSTRUCTION_SETS])
def test_the_environment_overrides_the_detector(name):
    assert choice_with(name) == (name or cpu.INSTRUCTION_SETS[0])


def test_an_unknown_instruction_set_is_refused():
    assert choice_with("mmx").startswith("ValueError: FOCUSGEN_SIMD must be one of")


if os.environ.get("FOCUSGEN_EMULATED") == "nehalem":

    def test_the_emulator_would_stop_at_an_avx2_instruction():
        code = "import focusgen as fg, focus_core.simd.cpu as cpu; cpu.INSTRUCTION_SETS = ['avx2']"
        code += "; cpu.use('avx2'); fg.Focus(max_length=2).propagate([0] * 999, [1] * 999, 0)"
        assert subprocess.run([sys.executable, "-c", code]).returncode == -signal.SIGILL
