"""Turns Python's and SageMath's objects into the exact text that the library reads."""

from numbers import Number


def _is_symbolic(value: object) -> bool:
    return type(value).__module__.partition(".")[0] in ("sage", "sympy")


def exact_text(value: object) -> str:
    """A float stands for the decimal that it prints as."""
    if isinstance(value, bool | complex) or not (isinstance(value, str | Number) or _is_symbolic(value)):
        raise TypeError(f"expected a number, or text such as '5^(1/3)', and not {type(value).__name__}")
    return str(value)


def field_text(field: object) -> str:
    if field is None:
        return "Q"
    if isinstance(field, list | tuple):
        return f"[{', '.join(map(exact_text, field))}]"
    if isinstance(field, str) or (_is_symbolic(field) and not hasattr(field, "ring_of_integers")):
        return str(field)
    hint = ". For SageMath's fields use northcott.sage" if _is_symbolic(field) else ""
    raise TypeError(f"a field is text such as 'x^2 - 17', or a list of coefficients, not {type(field).__name__}{hint}")


def element_text(value: object, generator: str) -> str:
    if isinstance(value, list | tuple):
        return " + ".join(["0", *(f"({exact_text(c)})*{generator}^{power}" for power, c in enumerate(value))])
    return exact_text(value)
