"""Compile the kernels: each module that has a .pxd beside it. Without a compiler the same source runs as Python."""

import multiprocessing
import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_namespace_packages, setup

ROOTS = ("lig", "repair", "ltfg")
SHARED = "lig._cython"
DIRECTIVES = {
    "language_level": 3,
    "annotation_typing": False,  # the annotations are for mypy; C types are in the .pxd files
    "infer_types": True,
    "cdivision": True,
    "initializedcheck": False,
}
# Fused multiply-adds round differently from Python, and results must not depend on the build.
FLAGS = [] if sys.platform == "win32" else ["-O2", "-g0", "-ffp-contract=off"]


def kernels() -> list[Extension]:
    if os.environ.get("LTFG_NO_COMPILE"):
        return []
    declared = [path for package in ROOTS for path in sorted(Path(package).rglob("*.pxd"))]
    sources = {".".join(path.with_suffix("").parts): str(path.with_suffix(".py")) for path in declared}
    # Cython's own support code is most of a small module, so it is compiled once for all.
    sources[SHARED] = "build/_cython.c"
    Path("build").mkdir(exist_ok=True)
    extensions: list[Extension] = cythonize(  # type: ignore[no-untyped-call]
        [Extension(name, [source], extra_compile_args=FLAGS) for name, source in sources.items()],
        compiler_directives=DIRECTIVES,
        build_dir="build",
        quiet=True,
        # Elsewhere a new process would run this file again.
        nthreads=os.cpu_count() if multiprocessing.get_start_method() == "fork" else 0,
        shared_utility_qualified_name=SHARED,
    )
    for extension in extensions:
        extension.optional = True
    return extensions


# pyproject.toml can find packages or list them, but not both, and grammars/ is installed under another name.
packages = [*find_namespace_packages(include=[*ROOTS, *(f"{root}.*" for root in ROOTS)]), "ltfg.grammars"]
setup(packages=packages, ext_modules=kernels(), options={"build_ext": {"parallel": os.cpu_count()}})
