"""Puts N's Python interpreter (github.com/nbuilding/N-lang) behind opspec's wire format.

    python driver.py [--version] CHECKOUT

Run it with a Python, 3.10 or later, that has N's own dependencies. N's command line exits with 0
after any error, so the driver runs its three stages itself: parse, check, evaluate.
"""

import argparse
import asyncio
import contextlib
import gc
import importlib
import io
import json
import re
import subprocess
import sys
import tempfile
from decimal import Decimal
from itertools import zip_longest
from pathlib import Path
from typing import Any, NoReturn

Json = dict[str, Any]

RESULT = "opspecResult"
COLOUR = re.compile(r"\x1b\[[0-9;]*m")
SURROGATE = re.compile("[\ud800-\udfff]")


def refuse(message: str) -> NoReturn:
    """End the driver, which cannot do its job."""
    sys.stderr.write(f"n-python: {message}\n")
    sys.exit(2)


def version(checkout: Path) -> str:
    """Give N's version number and, as many commits share one, the commit of the checkout."""
    source = (checkout / "python" / "n.py").read_text(encoding="utf-8")
    parts = re.findall(r'VERSION = "N v([^"]+)"', source)[:1]
    if (checkout / ".git").exists():
        describe = ["git", "describe", "--always", "--dirty", "--abbrev=7", "--exclude=*"]
        with contextlib.suppress(OSError, subprocess.CalledProcessError):
            git = subprocess.run(describe, cwd=checkout, capture_output=True, text=True, check=True)
            parts.append(git.stdout.strip())
    return " ".join(parts) or "unknown"


def error(phase: str, message: str) -> Json:
    """Make the response to a program that N refuses."""
    return {"outcome": "error", "phase": phase, "message": COLOUR.sub("", message)}


def describe(exception: Exception) -> str:
    """Name an exception, with the first line of its message."""
    first_line = str(exception).strip().partition("\n")[0]
    return f"{type(exception).__name__}: {first_line}"


class Interpreter:
    """N's modules and parser, loaded once. All that a program can change is in its scopes."""

    def __init__(self, checkout: Path, program: Path) -> None:
        """Import N from `checkout`. `program` is a scratch file: N re-opens its source on a call."""
        sys.dont_write_bytecode = True
        sys.path.insert(0, str(checkout / "python"))
        # The order matters: N's modules import each other.
        self.scope = importlib.import_module("scope")
        self.builtins = importlib.import_module("native_functions")
        self.types = importlib.import_module("native_types")
        self.file = importlib.import_module("file")
        self.lark = importlib.import_module("lark")
        self.parser = importlib.import_module("parse").n_parser
        self.program = program
        self.loop = asyncio.new_event_loop()

    def answer(self, setup: str, expr: str) -> Json:
        """Give the response to a request, without its id."""
        source = f"{setup}\nlet {RESULT} = {expr}".lstrip()
        self.program.write_text(source, encoding="utf-8")
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            response = self.run()
        if printed.getvalue():
            response["stdout"] = printed.getvalue()
        return response

    def run(self) -> Json:
        """Take the program through N's stages, in new scopes."""
        try:
            with self.program.open(encoding="utf-8") as lines:
                statements = self.file.File(lines).parse(self.parser).children
        except self.lark.exceptions.UnexpectedInput as refusal:
            return error("syntax", describe(refusal))

        builtins = self.scope.Scope(base_path=str(self.program.parent), file_path=str(self.program))
        self.builtins.add_funcs(builtins)

        checked = builtins.new_scope(inherit_errors=False)
        try:
            for statement in statements:
                checked.type_check_command(statement)
        except Exception as fault:  # noqa: BLE001 - as N's command line, which reports any
            return error("type", f"the checker failed: {describe(fault)}")
        if checked.errors:
            return error("type", getattr(checked.errors[0], "message", "in an imported file"))

        evaluated = builtins.new_scope()
        try:
            for statement in statements:
                self.loop.run_until_complete(evaluated.eval_command(statement))
        except MemoryError:
            raise  # a crash, which must not pass for the language's own refusal
        except Exception as fault:  # noqa: BLE001 - N has no run-time errors but Python's
            return error("runtime", describe(fault))

        if RESULT not in evaluated.variables:
            return error("syntax", "the expression was not read as one")
        value = self.encode(evaluated.variables[RESULT].value, checked.variables[RESULT].type)
        return {"outcome": "value", "value": value}

    def encode(self, value: Any, static: Any) -> Json:
        """Put a value in wire form. Only its static type tells a char from a string."""
        first, second = [*getattr(static, "typevars", ()), None, None][:2]
        inner: object
        if isinstance(value, bool):
            kind, inner = "bool", value
        elif isinstance(value, int | float):
            kind, inner = type(value).__name__, number_text(value)
        elif isinstance(value, str):
            kind, inner = "char" if static == "char" and len(value) == 1 else "string", value
        elif isinstance(value, list):
            kind, inner = "list", [self.encode(item, first) for item in value]
        elif isinstance(value, tuple):
            statics = static if isinstance(static, list) else []
            kind, inner = "tuple", [self.encode(*pair) for pair in zip_longest(value, statics[: len(value)])]
        elif isinstance(value, self.types.NMap):
            kind, inner = "map", [[self.encode(k, first), self.encode(v, second)] for k, v in value.items()]
        elif getattr(value, "variant", None) in ("yes", "none"):
            kind, inner = "maybe", self.encode(value.values[0], first) if value.values else None
        else:
            return {"type": "function" if isinstance(value, self.scope.Function) else "object"}
        return {"type": kind, "value": inner}


def number_text(number: float) -> str:
    """Write a number of any size, leaving Python's limit on digits as it was for N itself."""
    return str(Decimal(number)) if isinstance(number, int) else repr(number)


def serve(checkout: Path, scratch: Path) -> None:
    """Answer requests from standard input until it ends."""
    try:
        interpreter = Interpreter(checkout, scratch / "case.n")
    except ImportError as missing:
        refuse(f"{sys.executable} cannot load N: {missing}. Use a Python that has N's dependencies.")
    # Nearly all the time goes to N's Earley parser, which makes some 20,000 objects a case.
    gc.freeze()
    gc.set_threshold(200_000)
    for line in sys.stdin.buffer:
        if line.strip():
            request = json.loads(line)
            answer = interpreter.answer(request.get("setup") or "", request["expr"])
            response = json.dumps({"id": request["id"], **answer}, ensure_ascii=False)
            # Half a surrogate pair, which UTF-8 cannot hold, becomes U+FFFD.
            sys.stdout.buffer.write(SURROGATE.sub("\ufffd", response).encode() + b"\n")
            sys.stdout.buffer.flush()


def main() -> None:
    """Print the version, or serve."""
    parser = argparse.ArgumentParser(description="N's Python interpreter behind opspec's wire format.")
    parser.add_argument("--version", action="store_true", help="print the version of N and stop")
    parser.add_argument("checkout", type=Path, help="a checkout of nbuilding/N-lang")
    args = parser.parse_args()
    checkout = args.checkout.resolve()
    if not (checkout / "python" / "n.py").is_file():
        refuse(f"no N at {checkout}: expected a checkout of nbuilding/N-lang (with python/n.py)")
    if args.version:
        sys.stdout.write(version(checkout) + "\n")
        return
    with tempfile.TemporaryDirectory(prefix="opspec-n-") as scratch:
        serve(checkout, Path(scratch))


if __name__ == "__main__":
    main()
