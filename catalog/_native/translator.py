"""Translate one kernel into LLVM's bitcode with Numba.

Left to itself, Numba would also optimise each kernel and make machine code for it, and would run passes for
parts of Python that kernels do not use. That is four fifths of its time, so only what is needed runs here.
"""

import inspect
from collections.abc import Callable
from functools import cache
from types import FunctionType
from typing import Annotated, Any, get_args, get_origin, get_type_hints

from llvmlite import ir
from numba import types
from numba.core import cgutils, codegen, compiler, typed_passes, untyped_passes
from numba.core.compiler_lock import global_compiler_lock
from numba.core.compiler_machinery import PassManager
from numba.core.registry import cpu_target
from numba.extending import intrinsic

from catalog._native import language, linker, pack_types, packs, primitives

_SCALARS = {
    int: types.int64,
    float: types.float64,
    bool: types.boolean,
    complex: types.complex128,
    type(None): types.none,
    packs.Pack: pack_types.PACK,
    packs.ComplexPack: pack_types.COMPLEX_PACK,
}
_PRIMITIVES = primitives.PRIMITIVES | pack_types.PRIMITIVES
_PASSES = (
    untyped_passes.TranslateByteCode,
    untyped_passes.FixupArgs,
    untyped_passes.IRProcessing,
    untyped_passes.GenericRewrites,
    untyped_passes.ReconstructSSA,
    typed_passes.NopythonTypeInference,
    typed_passes.PreLowerStripPhis,
    typed_passes.NativeLowering,
)


class _Pipeline(compiler.CompilerBase):  # type: ignore[misc]
    def define_pipelines(self) -> list[Any]:
        manager = PassManager("kernel")
        for each in _PASSES:
            manager.add_pass(each)
        manager.finalize()
        return [manager]


class _Library(codegen.JITCodeLibrary):  # type: ignore[misc]
    """Gathers a kernel and the helpers that Numba writes for it, and does nothing more."""

    def _optimize_functions(self, module: Any) -> None:
        pass

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


def remember_types() -> None:
    """Have Numba find the type of each operation once. Only for a process that is ours alone."""
    resolve, known = types.Function.get_call_type, dict[Any, Any]()

    def remembered(function: Any, typing: Any, arguments: Any, keywords: Any) -> Any:
        if keywords:
            return resolve(function, typing, arguments, keywords)
        # Equal functions may be separate objects, and each keeps its own note of what it has resolved.
        if (key := (id(function), *arguments)) not in known:
            known[key] = function, resolve(function, typing, arguments, keywords)
        return known[key][1]

    types.Function.get_call_type = remembered


def bitcode(function: Callable[..., Any]) -> bytes:
    """One kernel as an LLVM module, which exports nothing else."""
    context, signature, name = cpu_target.target_context, _signature(function), language.symbol(function)
    scope = {**primitives.BUILTINS, **function.__globals__}
    for used, value in language.used_globals(function):
        if language.is_kernel(value):
            scope[used] = _declared(value)
        elif isinstance(value, FunctionType) and value in _PRIMITIVES:
            scope[used] = _PRIMITIVES[value]
    flags = compiler.Flags()
    # Without reference counts or Python's division errors, the code needs nothing of Numba at run time.
    flags.nrt, flags.error_model = False, "numpy"
    flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
    library = _Library(context.codegen(), name)
    with global_compiler_lock:
        lowered = compiler.compile_extra(
            *(cpu_target.typing_context, context, FunctionType(function.__code__, scope, function.__name__)),
            *(signature.args, signature.return_type, flags, {}, library, _Pipeline),
        )
        library.add_ir_module(_wrapper(context, name, signature, lowered.fndesc))
        library.finalize()
    module = library._final_module
    linker.tidy(module, name)
    return bytes(module.as_bitcode())


def _wrapper(context: Any, name: str, signature: Any, description: Any) -> Any:
    """The kernel as a plain function, in place of Numba's, which returns a status."""
    module = context.create_module(name)
    body = context.declare_function(module, description)
    function = ir.Function(module, _function_type(context, signature), name)
    if {signature.return_type, *signature.args} & {pack_types.PACK, pack_types.COMPLEX_PACK}:
        # LLVM counts a pack as eight numbers, so it would leave the call in, and pass them through memory.
        function.attributes.add("alwaysinline")
    builder = ir.IRBuilder(function.append_basic_block())
    status, result = context.call_conv.call_function(
        builder, body, signature.return_type, signature.args, function.args, attrs=("alwaysinline",)
    )
    with builder.if_then(status.is_error, likely=False):
        builder.call(ir.Function(module, ir.FunctionType(ir.VoidType(), []), linker.RAISES), [])
    builder.ret(result)
    return module


@cache
def _declared(function: Callable[..., Any]) -> Any:
    """A call to a kernel by its name alone, so that each kernel is translated once."""
    signature, name = _signature(function), language.symbol(function)

    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        kind = _function_type(context, signature)
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), arguments)

    def typer(*_: Any) -> Any:
        return signature, generate

    names = ("typing_context", *inspect.signature(function).parameters)
    typer.__signature__ = inspect.Signature(  # type: ignore[attr-defined]
        [inspect.Parameter(each, inspect.Parameter.POSITIONAL_OR_KEYWORD) for each in names]
    )
    return intrinsic(typer)


def _function_type(context: Any, signature: Any) -> Any:
    result, *arguments = map(context.get_value_type, (signature.return_type, *signature.args))
    return ir.FunctionType(result, arguments)


def _signature(function: Callable[..., Any]) -> Any:
    hints = get_type_hints(function, include_extras=True)
    result = _numba_type(hints.pop("return"))
    return result(*map(_numba_type, hints.values()))


@cache
def _numba_type(hint: Any) -> Any:
    if hint in _SCALARS:
        return _SCALARS[hint]
    if get_origin(hint) is Annotated:
        return types.CPointer(getattr(types, get_args(hint)[1]))
    parts = [_numba_type(part) for part in language.parts_of(hint)]
    return types.BaseTuple.from_types(parts, None if get_origin(hint) is tuple else hint)
