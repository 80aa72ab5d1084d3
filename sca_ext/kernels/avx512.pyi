TABLE: object
FORMULAS: dict[str, object]
