"""Language codes as files spell them: `de`, `de-DE`, `DE_de`."""


def normal_code(code: str) -> str:
    return code.strip().lower().replace("_", "-")


def same_language(first: str, second: str) -> bool:
    return normal_code(first).partition("-")[0] == normal_code(second).partition("-")[0]
