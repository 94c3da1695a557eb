#!/bin/sh
# The SAT Competition's run script: run.sh INSTANCE DIRECTORY
# The answer goes to standard output and the exit code, and the proof to DIRECTORY/proof.out.
here=$(cd "$(dirname "$0")" && pwd)
if [ $# -ne 2 ]; then
    echo "usage: run.sh INSTANCE DIRECTORY" >&2
    exit 2
fi
if [ ! -e "$here/.venv/.built" ]; then
    echo "ballsat: error: it is not built; run build.sh first" >&2
    exit 1
fi
# With the path given, the built folder may be moved. exec lets signals reach the solver.
export PYTHONPATH="$here"
exec "$here/.venv/bin/python" -m ballsat solve --binary-proof -- "$1" "$2/proof.out"
