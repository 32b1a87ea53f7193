"""The primitives of `language.py`, and a few of Python's own functions, as LLVM instructions."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import intrinsic, lower_builtin

from catalog._native import language


def _stack_vector(element: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        item = context.get_data_type(element)
        space = builder.alloca(item, size=arguments[0])
        space.align = 16
        size = builder.mul(arguments[0], arguments[0].type(context.get_abi_sizeof(item)))
        cgutils.memset(builder, space, size, 0)
        return space

    def allocate(typing_context: Any, length: Any) -> Any:
        return types.CPointer(element)(types.int64), generate

    return intrinsic(allocate)


def _tail(typing_context: Any, vector: Any, start: Any) -> Any:
    return vector(vector, types.int64), lambda _, builder, __, args: builder.gep(args[0], [args[1]])


def _lowest_bit(typing_context: Any, mask: Any) -> Any:
    return types.int64(types.int64), lambda _, builder, __, args: builder.cttz(args[0], ir.IntType(1)(0))


def _count_bits(typing_context: Any, mask: Any) -> Any:
    return types.int64(types.int64), lambda _, builder, __, args: builder.ctpop(args[0])


PRIMITIVES: dict[Callable[..., Any], Any] = {
    language.ints: _stack_vector(types.int64),
    language.small_ints: _stack_vector(types.int8),
    language.floats: _stack_vector(types.float64),
    language.complexes: _stack_vector(types.complex128),
    language.tail: intrinsic(_tail),
    language.lowest_bit: intrinsic(_lowest_bit),
    language.count_bits: intrinsic(_count_bits),
}


def _extreme(beats: str) -> Callable[..., None]:
    """`min` or `max` of numbers. As in Python, the first stays unless another beats it, even if it is NaN."""

    def function(*values: float) -> None:
        """Numba knows this by the template below."""

    class Template(AbstractTemplate):  # type: ignore[misc]
        key = function

        def generic(self, kinds: Any, _: Any) -> Any:
            if len(kinds) < 2 or not all(isinstance(kind, types.Number | types.Boolean) for kind in kinds):
                return None
            kind = types.float64 if any(isinstance(each, types.Float) for each in kinds) else types.int64
            return kind(*[kind] * len(kinds))

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        compare = builder.fcmp_ordered if signature.return_type == types.float64 else builder.icmp_signed
        best, *others = arguments
        for other in others:
            best = builder.select(compare(beats, other, best), other, best)
        return best

    infer_global(function, types.Function(Template))
    lower_builtin(function, types.VarArg(types.Any))(generate)
    return function


def _whole(typing_context: Any, value: Any) -> Any:
    return types.int64(types.int64), lambda _, __, ___, arguments: arguments[0]


def _real(typing_context: Any, value: Any) -> Any:
    return types.float64(types.float64), lambda _, __, ___, arguments: arguments[0]


BUILTINS = {"min": _extreme("<"), "max": _extreme(">"), "int": intrinsic(_whole), "float": intrinsic(_real)}
"""Numba's own are Python functions, which it would compile afresh for each type in each process."""
