"""Puts the Python that runs this file behind opspec's wire format.

Numbers travel as their bytes, so that the answers do not rest on the arithmetic and the number
formatting that are under test. It needs Python 3.8 or later, with `json` and `struct`.
"""

from __future__ import annotations

import io
import json
import struct
import sys
import types
import warnings
from typing import Any

COLLECTIONS = {list: "list", tuple: "tuple", set: "set", frozenset: "frozenset"}


def encode(value: Any) -> dict[str, Any]:
    """Give a value's wire form."""
    kind = type(value)
    if value is None:
        return {"type": "null"}
    if kind is bool:
        return {"type": "bool", "value": value}
    if kind is int:
        return {"type": "int", "value": str(value)}
    if kind is float:
        return {"type": "float", "hex": struct.pack(">d", value).hex()}
    if kind is complex:
        return {"type": "complex", "value": [encode(value.real), encode(value.imag)]}
    if kind is str:
        return {"type": "string", "hex": value.encode("utf-8", "surrogatepass").hex()}
    if kind is bytes:
        return {"type": "bytes", "hex": value.hex()}
    if kind is dict:
        return {"type": "map", "value": [[encode(key), encode(item)] for key, item in value.items()]}
    if kind in COLLECTIONS:
        return {"type": COLLECTIONS[kind], "value": [encode(item) for item in value]}
    return {"type": "function" if kind in (types.FunctionType, types.MethodType) else "object"}


def run(setup: str, expr: str) -> dict[str, Any]:
    """Compile both parts of a program, and then run them with variables of their own."""
    printed = io.StringIO()
    variables: dict[str, Any] = {}
    phase = "syntax"
    stdout, sys.stdout = sys.stdout, printed
    try:
        statements, expression = compile(setup, "setup", "exec"), compile(expr.strip(), "expr", "eval")
        phase = "runtime"
        exec(statements, variables)
        value = eval(expression, variables)
    except (SystemError, MemoryError) as fault:
        return {"outcome": "crash", "message": repr(fault)}
    except Exception as error:  # noqa: BLE001 - any exception is the program's answer
        return {"outcome": "error", "phase": phase, "kind": type(error).__name__, "message": ascii(error)}
    finally:
        sys.stdout = stdout
    return {"outcome": "value", "value": encode_any_width(value), "stdout": printed.getvalue()}


def encode_any_width(value: Any) -> dict[str, Any]:
    """Lift the limit on an int's digits for the answer, and not for the program."""
    if not hasattr(sys, "get_int_max_str_digits"):
        return encode(value)
    limit = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        return encode(value)
    finally:
        sys.set_int_max_str_digits(limit)


def main() -> None:
    warnings.simplefilter("ignore")
    for line in sys.stdin.buffer:
        if line.strip():
            request = json.loads(line)
            response = run(request.get("setup", ""), request["expr"])
            print(json.dumps({"id": request["id"], **response}), flush=True)


if __name__ == "__main__":
    main()
