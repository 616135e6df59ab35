"""FOCUS as rows and as clauses. It knows no solver."""

__all__: list[str] = []
