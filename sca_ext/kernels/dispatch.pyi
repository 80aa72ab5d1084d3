SUPPORTED: tuple[str, ...]
INSTRUCTION_SET: str
