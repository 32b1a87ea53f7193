"""Packs as LLVM vectors, which become the widest registers that the processor has."""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import (
    AbstractTemplate,
    AttributeTemplate,
    bound_function,
    infer_getattr,
    infer_global,
)
from numba.extending import intrinsic, lower_builtin, lower_getattr, models, register_model

from catalog._native import packs

_VECTOR = ir.VectorType(ir.DoubleType(), packs.WIDTH)
_PAIR = ir.LiteralStructType([_VECTOR, _VECTOR])
_FLOATS = types.CPointer(types.float64)
_INT = ir.IntType(32)


class _PackType(types.Type):  # type: ignore[misc]
    pass


class _ComplexPackType(types.Type):  # type: ignore[misc]
    pass


PACK, COMPLEX_PACK = _PackType("Pack"), _ComplexPackType("ComplexPack")
register_model(_PackType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))
register_model(_ComplexPackType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _PAIR))


def _primitive(signature: Any, emit: Callable[..., Any]) -> Any:
    """A function whose code is `emit(builder, *arguments)`."""

    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        result = emit(builder, *arguments)
        return context.get_dummy_value() if signature.return_type is types.none else result

    typers = (
        lambda context, a: (signature, generate),
        lambda context, a, b: (signature, generate),
        lambda context, a, b, c: (signature, generate),
    )
    return intrinsic(typers[len(signature.args) - 1])


def _splat(builder: Any, value: Any) -> Any:
    first = builder.insert_element(_VECTOR(None), value, _INT(0))
    return builder.shuffle_vector(first, first, ir.VectorType(_INT, packs.WIDTH)(None))


def _pair(builder: Any, real: Any, imag: Any) -> Any:
    return builder.insert_value(builder.insert_value(_PAIR(None), real, 0), imag, 1)


def _address(builder: Any, vector: Any, start: Any) -> Any:
    return builder.bitcast(builder.gep(vector, [start]), _VECTOR.as_pointer())


def _each(name: str) -> Callable[[Any, Any], Any]:
    def emit(builder: Any, values: Any) -> Any:
        kind = ir.FunctionType(_VECTOR, [_VECTOR])
        function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{packs.WIDTH}f64")
        return builder.call(function, [values])

    return emit


def _above_zero(builder: Any, values: Any) -> Any:
    return builder.fcmp_ordered(">", values, _VECTOR(None))


def _positives(builder: Any, values: Any) -> Any:
    return builder.zext(
        builder.bitcast(_above_zero(builder, values), ir.IntType(packs.WIDTH)), ir.IntType(64)
    )


def _total(builder: Any, values: Any) -> Any:
    half = packs.WIDTH
    while half := half // 2:
        partners = ir.VectorType(_INT, packs.WIDTH)([lane ^ half for lane in range(packs.WIDTH)])
        values = builder.fadd(values, builder.shuffle_vector(values, values, partners))
    return builder.extract_element(values, _INT(0))


def _parts(context: Any, builder: Any, value: Any, kind: Any) -> tuple[Any, Any]:
    """Any operand as two vectors. The second is None for a real one."""
    if kind is PACK:
        return value, None
    if kind is COMPLEX_PACK:
        return builder.extract_value(value, 0), builder.extract_value(value, 1)
    if isinstance(kind, types.Complex):
        number = context.make_complex(builder, kind, value)
        return _splat(builder, number.real), _splat(builder, number.imag)
    return _splat(builder, context.cast(builder, value, kind, types.float64)), None


def _combine(builder: Any, name: str, first: tuple[Any, Any], second: tuple[Any, Any]) -> Any:
    def do(operation: str, one: Any, other: Any) -> Any:
        # A product and a sum may fuse into one instruction.
        return getattr(builder, operation)(one, other, flags=["contract"])

    (a, b), (c, d) = first, second
    if b is None and d is None:
        return do(name, a, c)
    if name in ("fadd", "fsub"):
        return _pair(builder, do(name, a, c), b if d is None else do(name, b or _VECTOR(None), d))
    if b is None or d is None:
        return _pair(builder, do(name, a, c), do(name, b, c) if d is None else do(name, a, d))
    real = do("fsub", do("fmul", a, c), do("fmul", b, d))
    return _pair(builder, real, do("fadd", do("fmul", a, d), do("fmul", b, c)))


def _is_complex(kind: Any) -> bool:
    return kind is COMPLEX_PACK or isinstance(kind, types.Complex)


# Numba's `overload` would be shorter, but it compiles a function for each pair of types in each process.
def _define(function: Callable[..., Any], name: str) -> None:
    class Template(AbstractTemplate):  # type: ignore[misc]
        def generic(self, kinds: Any, _: Any) -> Any:
            if not {*kinds} & {PACK, COMPLEX_PACK} or (name == "fdiv" and _is_complex(kinds[1])):
                return None
            return (COMPLEX_PACK if any(map(_is_complex, kinds)) else PACK)(*kinds)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        parts = [_parts(context, builder, *each) for each in zip(arguments, signature.args, strict=True)]
        if len(parts) == 1:
            parts.append((_splat(builder, ir.DoubleType()(-1)), None))
        return _combine(builder, name, *parts)

    infer_global(function)(Template)
    for pack in (PACK, COMPLEX_PACK):
        lower_builtin(function, pack)(generate)
        for other in (PACK, COMPLEX_PACK):
            lower_builtin(function, pack, other)(generate)
        for number in (types.Number, types.Boolean):
            lower_builtin(function, pack, number)(generate)
            lower_builtin(function, number, pack)(generate)


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
_define(operator.truediv, "fdiv")
_define(operator.neg, "fmul")


@infer_getattr
class _Attributes(AttributeTemplate):  # type: ignore[misc]
    key = COMPLEX_PACK

    def resolve_real(self, kind: Any) -> Any:
        return PACK

    resolve_imag = resolve_real

    @bound_function("pack.conjugate")  # type: ignore[untyped-decorator]
    def resolve_conjugate(self, kind: Any, arguments: Any, keywords: Any) -> Any:
        return COMPLEX_PACK()


def _conjugate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    real, imag = _parts(context, builder, arguments[0], COMPLEX_PACK)
    return _pair(builder, real, builder.fneg(imag))


lower_getattr(COMPLEX_PACK, "real")(lambda _, builder, __, z: builder.extract_value(z, 0))
lower_getattr(COMPLEX_PACK, "imag")(lambda _, builder, __, z: builder.extract_value(z, 1))
lower_builtin("pack.conjugate", COMPLEX_PACK)(_conjugate)

PRIMITIVES: dict[Callable[..., Any], Any] = {
    packs.load: _primitive(
        PACK(_FLOATS, types.int64), lambda builder, *place: builder.load(_address(builder, *place), align=8)
    ),
    packs.store: _primitive(
        types.none(_FLOATS, types.int64, PACK),
        lambda builder, vector, start, values: builder.store(
            values, _address(builder, vector, start), align=8
        ),
    ),
    packs.splat: _primitive(PACK(types.float64), _splat),
    packs.joined: _primitive(COMPLEX_PACK(PACK, PACK), _pair),
    packs.root: _primitive(PACK(PACK), _each("sqrt")),
    packs.magnitude: _primitive(PACK(PACK), _each("fabs")),
    packs.choose: _primitive(
        PACK(PACK, PACK, PACK), lambda builder, test, *both: builder.select(_above_zero(builder, test), *both)
    ),
    packs.positives: _primitive(types.int64(PACK), _positives),
    packs.total: _primitive(types.float64(PACK), _total),
}
