#!/bin/sh
# The SAT Competition's build script. It sets up .venv beside itself and compiles the kernels.
# It needs Python 3.10 or later, make, a C compiler and the package index.
set -e
cd "$(dirname "$0")"
make build
# Without a compiler the build goes on, but the solver would be far too slow to compete.
.venv/bin/python tests/installation.py --here
