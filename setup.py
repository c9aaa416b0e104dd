"""Compile the kernels: each module that has a .pxd beside it. Without a compiler the same source runs as Python."""

import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

DIRECTIVES = {
    "language_level": 3,
    "annotation_typing": False,  # the annotations are for mypy; C types are in the .pxd files
    "infer_types": True,
    "initializedcheck": False,
    "wraparound": False,
}
# Fused multiply-adds round differently from Python, and results must not depend on the build.
FLAGS = [] if sys.platform == "win32" else ["-O2", "-g0", "-ffp-contract=off"]


def kernels() -> list[Extension]:
    if os.environ.get("LTFG_NO_COMPILE"):
        return []
    sources = [path.with_suffix(".py") for package in ("lig", "repair") for path in sorted(Path(package).glob("*.pxd"))]
    extensions: list[Extension] = cythonize(  # type: ignore[no-untyped-call]
        [Extension(".".join(path.with_suffix("").parts), [str(path)], extra_compile_args=FLAGS) for path in sources],
        compiler_directives=DIRECTIVES,
        build_dir="build",
        quiet=True,
    )
    for extension in extensions:
        extension.optional = True
    return extensions


setup(ext_modules=kernels())
