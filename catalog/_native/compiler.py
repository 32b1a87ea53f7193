"""Translate a kernel, and the kernels it calls, into a self-contained object file with Numba."""

import inspect
import re
from collections.abc import Callable
from functools import cache
from types import FunctionType
from typing import Annotated, Any, get_args, get_origin, get_type_hints

import numba
from llvmlite import binding as llvm
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from catalog._native import language, pack_types, packs

_SCALARS = {
    int: types.int64,
    float: types.float64,
    bool: types.boolean,
    complex: types.complex128,
    type(None): types.none,
    packs.Pack: pack_types.PACK,
    packs.ComplexPack: pack_types.COMPLEX_PACK,
}
# Without reference counts or Python's division errors, the code needs nothing of Numba at run time.
_OPTIONS = {"error_model": "numpy", "_nrt": False}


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


_PRIMITIVES: dict[Callable[..., Any], Any] = {
    language.ints: _stack_vector(types.int64),
    language.small_ints: _stack_vector(types.int8),
    language.floats: _stack_vector(types.float64),
    language.complexes: _stack_vector(types.complex128),
    language.tail: intrinsic(_tail),
    language.lowest_bit: intrinsic(_lowest_bit),
    language.count_bits: intrinsic(_count_bits),
    **pack_types.PRIMITIVES,
}


def _numba_type(hint: Any) -> Any:
    if hint in _SCALARS:
        return _SCALARS[hint]
    if get_origin(hint) is Annotated:
        return types.CPointer(getattr(types, get_args(hint)[1]))
    if get_origin(hint) is tuple:
        return types.BaseTuple.from_types([_numba_type(part) for part in get_args(hint)])
    fields = get_type_hints(hint, include_extras=True).values()
    return types.BaseTuple.from_types([_numba_type(field) for field in fields], hint)


def _signature(function: Callable[..., Any]) -> Any:
    hints = get_type_hints(function, include_extras=True)
    result = _numba_type(hints.pop("return"))
    return result(*map(_numba_type, hints.values()))


def _name(function: Callable[..., Any]) -> str:
    return re.sub(r"[^\w.]", "_", f"{function.__module__}.{function.__qualname__}")


def _callees(function: Callable[..., Any]) -> list[Callable[..., Any]]:
    return [value for _, value in language.used_globals(function) if language.is_kernel(value)]


@cache
def _declared(function: Callable[..., Any]) -> Any:
    """A call to a kernel by its name alone.

    Given the callee itself, Numba would optimise it and make machine code for it again in every caller.
    """
    signature, name = _signature(function), _name(function)
    # Numba links each caller as it goes, though that code is never run.
    llvm.add_symbol(name, 1)

    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        kind = ir.FunctionType(
            context.get_value_type(signature.return_type), list(map(context.get_value_type, signature.args))
        )
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), arguments)

    def typer(*_: Any) -> Any:
        return signature, generate

    names = ("typing_context", *inspect.signature(function).parameters)
    typer.__signature__ = inspect.Signature(  # type: ignore[attr-defined]
        [inspect.Parameter(each, inspect.Parameter.POSITIONAL_OR_KEYWORD) for each in names]
    )
    return intrinsic(typer)


@cache
def _assembly(function: Callable[..., Any]) -> str:
    """One kernel as an LLVM module, which exports nothing else."""
    scope = dict(function.__globals__)
    for name, value in language.used_globals(function):
        if language.is_kernel(value):
            scope[name] = _declared(value)
        elif isinstance(value, FunctionType) and value in _PRIMITIVES:
            scope[name] = _PRIMITIVES[value]
    translated = numba.cfunc(_signature(function), **_OPTIONS)(
        FunctionType(function.__code__, scope, function.__name__)
    )
    module = llvm.parse_assembly(translated.inspect_llvm())
    exported = _keep_private(module, translated.native_name)
    hints = get_type_hints(function, include_extras=True).values()
    if any(hint in (packs.Pack, packs.ComplexPack) for hint in hints):
        # LLVM counts a pack as eight numbers, so it would leave the call in, and pass them through memory.
        exported.add_function_attribute("alwaysinline")
    # A kernel that calls itself has declared the name that it is now to take.
    own = re.escape(_name(function))
    text = re.sub(rf"^declare .*@{own}\(.*$", "", str(module), flags=re.MULTILINE)
    # Numba keeps the body out of its C wrapper, which would leave a call that nothing may inline.
    text = text.replace("{ noinline }", "{ alwaysinline }")
    return re.sub(rf'@"?{re.escape(translated.native_name)}"?\(', f"@{_name(function)}(", text)


def _keep_private(module: Any, exported: str) -> Any:
    for item in (*module.functions, *module.global_variables):
        if item.name != exported and not item.is_declaration:
            item.linkage = "internal"
    return module.get_function(exported)


def object_code(entry: Callable[..., Any], symbol: str, machine: Any) -> bytes:
    """Machine code that exports the kernel `entry` as the C function `symbol`."""
    kernels = [entry]
    for each in kernels:
        kernels += [callee for callee in _callees(each) if callee not in kernels]
    module, *others = (llvm.parse_assembly(_assembly(each)) for each in kernels)
    for other in others:
        module.link_in(other)
    _keep_private(module, _name(entry)).name = symbol
    # With everything private, LLVM can prove that no call fails and drop Numba's error paths.
    # A second run, on the inlined code, makes the enumeration a tenth faster.
    for _ in range(2):
        passes = llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options(speed_level=3))
        passes.getModulePassManager().run(module, passes)
    needed = [f.name for f in module.functions if f.is_declaration and f.name.startswith(("numba_", "NRT_"))]
    if needed:
        raise TypeError(f"kernel {entry.__name__} can raise or allocate: it needs {', '.join(needed)}")
    return bytes(machine.emit_object(module))
