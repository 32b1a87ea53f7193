"""Link the bitcode of an entry and its callees, and optimise it into an object file for this processor."""

from collections.abc import Sequence
from functools import cache
from typing import Any

from llvmlite import binding as llvm

RAISES = "numba_raises"
"""A kernel calls this where Python would raise. It is defined nowhere, so LLVM must remove every call."""
# A second round, on the inlined code, makes the enumeration a tenth faster. On more code it only takes time.
_TWICE_BELOW_BYTES = 200_000


@cache
def host() -> tuple[str, str, str]:
    """The system, the processor and its features."""
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    return llvm.get_default_triple(), llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten()


def _machine() -> Any:
    triple, cpu, features = host()
    return llvm.Target.from_triple(triple).create_target_machine(cpu, features, opt=3, jit=True)


def tidy(module: Any, exported: str) -> None:
    """Drop the bulk of what Numba writes. This is kept for each kernel, so that no link repeats it."""
    _keep_private(module, exported)
    passes = llvm.create_new_module_pass_manager()
    passes.add_sroa_pass()
    passes.add_always_inliner_pass()
    passes.add_sroa_pass()
    passes.add_instruction_combine_pass()
    passes.add_simplify_cfg_pass()
    passes.add_global_dead_code_eliminate_pass()
    passes.run(module, llvm.create_pass_builder(_machine(), llvm.create_pipeline_tuning_options()))


def object_code(kernels: Sequence[bytes], entry: str, symbol: str, without: Sequence[str] = ()) -> bytes:
    """Machine code that exports the kernel named `entry` as the C function `symbol`.

    That takes one pointer, to the entry's arguments as words of eight bytes. Kernels that it is to be
    `without` do nothing, and give zero.
    """
    machine = _machine()
    module, *others = (llvm.parse_bitcode(each) for each in kernels)
    for other in others:
        module.link_in(other)
    target = f'target datalayout = "{module.data_layout}"\ntarget triple = "{module.triple}"'
    empty = [_empty(each) for each in module.functions if each.name in without]
    module.link_in(llvm.parse_assembly("\n".join([target, _unpacking(module, entry, symbol), *empty])))
    # With everything private, LLVM can prove that no call fails and drop Numba's error paths.
    _keep_private(module, symbol)
    for _ in range(1 + (sum(map(len, kernels)) < _TWICE_BELOW_BYTES)):
        passes = llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options(speed_level=3))
        passes.getModulePassManager().run(module, passes)
    needed = [f.name for f in module.functions if f.is_declaration and f.name.startswith(("numba_", "NRT_"))]
    if needed:
        raise TypeError(f"kernel {entry} can raise or allocate: it needs {', '.join(needed)}")
    return bytes(machine.emit_object(module))


def load(code: bytes, symbol: str) -> int:
    """The address of a function in an object file."""
    empty = llvm.parse_assembly("")
    engine = llvm.create_mcjit_compiler(empty, _machine())
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    address: int = engine.get_function_address(symbol)
    # The code must outlive every thread that may be inside it, even at exit.
    engine.detach()
    return address


def _unpacking(module: Any, entry: str, symbol: str) -> str:
    result, *kinds = map(str, module.get_function(entry).global_value_type.elements)
    record = f"{{{', '.join(kinds)}}}"
    taken = "".join(f"%a{n} = extractvalue {record} %all, {n}\n" for n in range(len(kinds)))
    arguments = ", ".join(f"{kind} %a{n}" for n, kind in enumerate(kinds))
    return f"""
        declare {result} @"{entry}"({", ".join(kinds)})
        define {result} @"{symbol}"(ptr %words) {{
            %all = load {record}, ptr %words, align 1
            {taken}
            %result = call {result} @"{entry}"({arguments})
            ret {result} %result
        }}"""


def _empty(function: Any) -> str:
    result, *kinds = map(str, function.global_value_type.elements)
    return f'define {result} @"{function.name}"({", ".join(kinds)}) {{ ret {result} zeroinitializer }}'


def _keep_private(module: Any, exported: str) -> None:
    for item in (*module.functions, *module.global_variables):
        if item.name != exported and not item.is_declaration:
            item.linkage = "internal"
