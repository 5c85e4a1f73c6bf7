"""Puts the Python that runs this file behind opspec's wire format.

It keeps to what MicroPython has too. A wrong operator should fail its own cases and no others, so this
file calls methods where it could use an operator, and sends floats and strings as their bytes.
"""

import builtins
import io
import json
import re
import struct
import sys

# The wire type of each kind of value that travels without its contents.
OPAQUE = {
    "NoneType": "null",
    "function": "function",
    "method": "function",
    "closure": "function",
    "bound_method": "function",
}
# These are faults of the implementation, and no program's answer. MicroPython has no `SystemError`.
FAULTS = (MemoryError, getattr(builtins, "SystemError", MemoryError))


def encode(value: object) -> "dict[str, object]":
    """Give a value's wire form."""
    if isinstance(value, bool):
        return {"type": "bool", "value": value}
    if isinstance(value, int):
        return {"type": "int", "value": decimal(value)}
    if isinstance(value, float):
        return {"type": "float", "hex": struct.pack(">d", value).hex()}
    if isinstance(value, complex):
        return {"type": "complex", "value": [encode(value.real), encode(value.imag)]}
    if isinstance(value, str):
        return {"type": "string", "hex": value.encode("utf-8", "surrogatepass").hex()}
    if isinstance(value, bytes):
        return {"type": "bytes", "hex": value.hex()}
    if isinstance(value, dict):
        return {"type": "map", "value": [[encode(key), encode(item)] for key, item in value.items()]}
    if isinstance(value, (list, tuple, set, frozenset)):
        return {"type": type(value).__name__, "value": [encode(item) for item in value]}
    return {"type": OPAQUE.get(type(value).__name__, "object")}


def decimal(number: int) -> str:
    """Give an int's digits. Any limit on how many there may be holds for programs alone."""
    if not hasattr(sys, "get_int_max_str_digits"):
        return str(number)
    limit = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    digits = str(number)
    sys.set_int_max_str_digits(limit)
    return digits


def run(setup: str, expr: str) -> "dict[str, object]":
    """Compile both parts of a program, and then run them with variables of their own."""
    printed = io.StringIO()
    variables: dict[str, object] = {"print": lambda *values: print(*values, file=printed)}
    phase = "syntax"
    try:
        statements, expression = compile(setup, "setup", "exec"), compile(expr.strip(), "expr", "eval")
        phase = "runtime"
        exec(statements, variables)
        value = eval(expression, variables)
    except FAULTS as fault:
        return {"outcome": "crash", "message": type(fault).__name__}
    except Exception as error:  # noqa: BLE001 - any exception is the program's answer
        message = re.sub("[^ -~]", "?", repr(error))
        return {"outcome": "error", "phase": phase, "kind": type(error).__name__, "message": message}
    return {"outcome": "value", "value": encode(value), "stdout": printed.getvalue()}


def main() -> None:
    while line := sys.stdin.buffer.readline():
        if line.strip():
            request = json.loads(line)
            response = run(request.get("setup", ""), request["expr"])
            response.update(id=request["id"])
            sys.stdout.buffer.write(json.dumps(response).encode())
            sys.stdout.buffer.write(b"\n")
            sys.stdout.flush()


main()
