MAX_TABLE_BYTES: int
BUILDS: tuple[str, ...]

def use_build(name: str) -> None: ...
