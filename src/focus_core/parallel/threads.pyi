from collections.abc import Callable
from typing import TypeVar

_Result = TypeVar("_Result")

def call_aside(call: Callable[[], _Result], stop: Callable[[], object]) -> _Result: ...
