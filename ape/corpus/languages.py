"""Language codes as files spell them: `de`, `de-DE`, `DE_de`."""


def normal_code(code: str) -> str:
    return code.strip().lower().replace("_", "-")


def without_region(code: str) -> str:
    return normal_code(code).partition("-")[0]


def same_language(first: str, second: str) -> bool:
    return without_region(first) == without_region(second)
