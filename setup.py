"""Compiles every module that has a .pxd beside it. Without a C compiler they run as Python."""

import multiprocessing
import os
import runpy
import sys
import zlib
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import CCompilerError, ExecError, PlatformError

# One copy of Cython's support code for all kernels: they build and load several times faster.
RUNTIME = "ballsat._cython"
LAYOUT = "ballsat/learn/layout.py"  # its numbers become literals in the kernels beside it
# Without contraction, floating-point results are the same on every machine.
FLAGS = ["-O3", "-g0", "-ffp-contract=off"]
# What a .pxd calls inline must be so: a call copies some 200 bytes for each buffer that it passes.
FLAGS += ["-DCYTHON_INLINE=inline __attribute__((always_inline))"]
DIRECTIVES = {
    "language_level": 3,
    "annotation_typing": False,
    "infer_types": True,
    "boundscheck": False,
    "wraparound": False,
    "initializedcheck": False,
    "cdivision": True,
    "auto_pickle": False,
}


class BuildKernels(build_ext):  # type: ignore[misc]
    def build_extensions(self) -> None:
        if not self.can_compile():
            print("ballsat: no working C compiler, so it will run slowly", file=sys.stderr)
            self.extensions[:] = []
            return
        self.parallel = os.cpu_count()
        layout = {name: value for name, value in runpy.run_path(LAYOUT).items() if name.isupper()}
        learning = [each for each in self.extensions if each.name.startswith("ballsat.learn.")]
        self.translate(learning, layout)
        self.translate([each for each in self.extensions if each not in learning], {})
        super().build_extensions()

    def translate(self, extensions: list[Extension], constants: dict[str, int]) -> None:
        """Cython does not notice that constants have changed, so each set has its own folder."""
        translated = cythonize(
            extensions,
            build_dir=f"build/cython/{zlib.crc32(repr(constants).encode()):x}",
            nthreads=self.parallel if multiprocessing.get_start_method() == "fork" else 0,
            quiet=True,
            compiler_directives=DIRECTIVES,
            compile_time_env=constants,
            shared_utility_qualified_name=RUNTIME,
        )
        sources = {extension.name: extension.sources for extension in translated}
        for extension in extensions:
            extension.sources = sources[extension.name]

    def can_compile(self) -> bool:
        probe = Path(self.build_temp, "probe.c")
        probe.parent.mkdir(parents=True, exist_ok=True)
        probe.write_text("#include <Python.h>\n")
        try:
            self.compiler.compile([str(probe)], output_dir=self.build_temp)
        except (CCompilerError, ExecError, PlatformError, OSError):
            return False
        return True


kernels = [
    Extension(
        ".".join(types.with_suffix("").parts),
        [str(types.with_suffix(".py"))],
        extra_compile_args=FLAGS,
    )
    for types in sorted(Path("ballsat").rglob("*.pxd"))
]
runtime = Extension(RUNTIME, [], extra_compile_args=["-O1", "-g0"])
setup(ext_modules=[runtime, *kernels], cmdclass={"build_ext": BuildKernels})
