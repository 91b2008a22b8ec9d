"""Functions that only kernels call, compiled no further than they need be.

numba optimises each function that it compiles and makes machine code of it, only to do both again in every
caller. A `Helper` stops at LLVM's first form, so that work is done once, in the kernel. This rests on private
parts of numba, which is one reason why pyproject.toml allows no newer version than has been tested.
"""

from collections.abc import Callable
from functools import update_wrapper
from typing import Any

from numba import types
from numba.core import compiler, typed_passes, untyped_passes
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler_machinery import PassManager
from numba.core.registry import cpu_target
from numba.core.typing.templates import AbstractTemplate, signature
from numba.extending import lower_builtin


class Helper:
    """It takes its arguments by position, and neither allocates nor raises. `attributes` are LLVM's."""

    def __init__(self, function: Callable[..., Any], *attributes: str) -> None:
        update_wrapper(self, function)
        self.py_func, self.targetoptions, self.locals = function, {"attributes": attributes}, dict[str, Any]()
        self._builds: dict[tuple[Any, ...], Any] = {}
        template = type(function.__name__, (AbstractTemplate,), {"key": self, "generic": self._signature})
        self._numba_type_ = types.Function(template)
        lower_builtin(self, types.VarArg(types.Any))(self._call)

    def __call__(self, *_: Any) -> Any:
        raise TypeError(f"only a kernel can call {self.py_func.__name__}")

    def _signature(self, arguments: Any, keywords: Any) -> Any:
        """Signed integers of every width share one build."""
        given = map(types.unliteral, arguments)
        kinds = tuple(types.int64 if kind in types.signed_domain else kind for kind in given)
        return None if keywords else signature(self._build(kinds).signature.return_type, *kinds)

    def _build(self, kinds: tuple[Any, ...]) -> Any:
        if kinds not in self._builds:
            flags, context = compiler.Flags(), cpu_target.target_context
            flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
            flags.nrt, flags.error_model = False, "numpy"
            library = _Unoptimised(context.codegen(), self.py_func.__name__)
            library.attributes = self.targetoptions["attributes"]
            self._builds[kinds] = compiler.compile_extra(
                cpu_target.typing_context, context, self.py_func, kinds, None, flags, {}, library, _Pipeline
            )
        return self._builds[kinds]

    def _call(self, context: Any, builder: Any, called: Any, arguments: Any) -> Any:
        built = self._builds[tuple(called.args)]
        context.active_code_library.add_linking_library(built.library)
        return context.call_internal_no_propagate(builder, built.fndesc, called, arguments)[1]


class _Unoptimised(JITCodeLibrary):  # type: ignore[misc]
    attributes: tuple[str, ...] = ()

    def add_ir_module(self, module: Any) -> None:
        own = next(function for function in module.functions if function.blocks)
        for attribute in self.attributes:
            own.attributes.add(attribute)
        super().add_ir_module(module)

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        """Left to the kernel."""

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _Pipeline(compiler.CompilerBase):  # type: ignore[misc]
    """numba's own, less the passes for closures, generators, array expressions and the like."""

    def define_pipelines(self) -> list[Any]:
        passes = PassManager("helper")
        for one in (
            untyped_passes.TranslateByteCode,
            untyped_passes.FixupArgs,
            untyped_passes.IRProcessing,
            untyped_passes.GenericRewrites,
            untyped_passes.DeadBranchPrune,
            untyped_passes.ReconstructSSA,
            typed_passes.NopythonTypeInference,
            typed_passes.PreLowerStripPhis,
            typed_passes.IRLegalization,
            typed_passes.AnnotateTypes,
            typed_passes.NativeLowering,
            typed_passes.NoPythonBackend,
        ):
            passes.add_pass(one)
        passes.finalize()
        return [passes]
