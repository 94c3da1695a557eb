"""Installs ballsat as users do, each time into an empty environment, and runs every command.

    python tests/installation.py [PYTHON ...]    the archive, a wheel, a git URL, no compiler
    python tests/installation.py --here          only: are this environment's kernels compiled?
    python tests/installation.py --oldest        only: the process tests, on the oldest Python

It needs the package index and some minutes, so CI runs it apart from the test suite.
"""

import os
import re
import shutil
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
UNCOMPILED = """
import importlib, pathlib, ballsat
top = pathlib.Path(ballsat.__file__).parent
names = [".".join(p.relative_to(top.parent).with_suffix("").parts) for p in top.rglob("*.pxd")]
print(len(names), sum(importlib.import_module(name).__file__.endswith(".py") for name in names))
"""
COMMANDS = {
    "solve pigeons.cnf --method cover --cross-check": 20,
    "solve pigeons.cnf --proof {scratch}/proof.out": 20,
    "solve pigeons.cnf --method lookahead -j 2": 20,
    "solve pigeons.cnf --method lookahead --checkpoint {scratch}/checkpoint": 20,
    "ball disjoint.cnf --center zeros --radius 6": 10,
    "nearest laptop.cnf --center laptop-order.txt --cross-check": 30,
    "nearest kernel.cnf --center kernel.config -o {scratch}/fixed.config": 30,
    "pigeons.cnf -q": 20,
    "models laptop.cnf --count": 10,
    "batch pigeons.cnf laptop.cnf --cross-check --csv {scratch}/results.csv": 0,
    "verify laptop.cnf laptop-order.txt": 1,
    "simplify laptop.cnf": 0,
    "plan --variables 1000000": 0,
    "code --length 4 --radius 1 --ternary": 0,
    "trace disjoint.cnf --center zeros --radius 6 -o {scratch}/tree.svg": 0,
}


def check_kernels(python, compiled):
    output = subprocess.check_output([python, "-I", "-c", UNCOMPILED])
    kernels, plain = map(int, output.split())
    assert kernels == len(list((ROOT / "ballsat").rglob("*.pxd")))
    assert plain == (0 if compiled else kernels), f"{plain} of {kernels} kernels are not compiled"


def check_installation(python, source, compiled=True):
    with tempfile.TemporaryDirectory() as scratch:
        subprocess.run([python, "-m", "venv", scratch], check=True)
        programs = Path(scratch, "bin")
        environment = os.environ | ({} if compiled else {"CC": "false"})
        install = [programs / "pip", "install", "-q", source]
        if not compiled:
            install.append("--no-cache-dir")
        subprocess.run(install, check=True, env=environment, cwd=scratch)
        check_kernels(programs / "python", compiled)
        for command, code in COMMANDS.items():
            arguments = [programs / "ballsat", *command.format(scratch=scratch).split()]
            done = subprocess.run(arguments, cwd=ROOT / "examples", capture_output=True, text=True)
            assert done.returncode == code and "Traceback" not in done.stderr, (command, done)
            if code >= 10:
                assert ("running slowly" in done.stderr) != compiled, (command, done)
        minisat = [programs / "ballsat-minisat", ROOT / "examples" / "pigeons.cnf"]
        assert subprocess.run(minisat, capture_output=True).returncode == 20
    print(f"installed and ran {Path(source).name}, compiled: {compiled}, with {python}", flush=True)


def check_archive(python, sdist, scratch):
    """It has every file of the project, and runs as the SAT Competition runs it, even if moved."""
    with tarfile.open(sdist) as archive:
        packed = {name.partition("/")[2] for name in archive.getnames()}
    tracked = subprocess.check_output(["git", "ls-files"], cwd=ROOT, text=True).split()
    assert not (missing := set(tracked) - packed - {".gitignore"}), missing
    subprocess.run(["tar", "-xzf", sdist], cwd=scratch, check=True)
    top = Path(scratch, sdist.name.removesuffix(".tar.gz"))
    subprocess.run([top / "build.sh"], env=os.environ | {"PYTHON": python}, check=True)
    subprocess.run(["make", "run"], cwd=top, check=True)
    run = [top.rename(Path(scratch, "a new place")) / "run.sh", ROOT / "examples/pigeons.cnf", "."]
    done = subprocess.run(run, cwd=scratch, capture_output=True, text=True)
    assert done.returncode == 20 and not done.stderr, done
    assert Path(scratch, "proof.out").read_bytes().endswith(b"a\0")  # the empty clause


def check_oldest():
    """Pipes, pools and signals differ between versions of Python."""
    version = re.search(r'requires-python = ">=(.*)"', (ROOT / "pyproject.toml").read_text())[1]
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    for python in [
        shutil.which(f"python{version}"),
        *pyenv.glob(f"versions/{version}.*/bin/python"),
    ]:
        if python and subprocess.run([python, "-V"], capture_output=True).returncode == 0:
            break
    else:
        print(f"Python {version} is not installed, so the process tests do not run on it")
        return
    with tempfile.TemporaryDirectory() as scratch:
        subprocess.run([python, "-m", "venv", scratch], check=True)
        programs = Path(scratch, "bin")
        needs = [f"git+{ROOT.as_uri()}", "pytest", "hypothesis", "dratify"]
        subprocess.run([programs / "pip", "install", "-q", *needs], check=True)
        tests = [ROOT / "tests" / "cli" / "test_processes.py", "-p", "no:cacheprovider"]
        subprocess.run([programs / "pytest", "-q", *tests], check=True, cwd=scratch)


def main(pythons):
    with tempfile.TemporaryDirectory() as scratch:
        build = [sys.executable, "-m", "build", "--sdist", "--outdir", scratch, ROOT]
        subprocess.run(build, check=True, capture_output=True)
        [sdist] = Path(scratch).glob("*.tar.gz")
        check_archive(pythons[0], sdist, scratch)
        for number, python in enumerate(pythons):
            wheels = Path(scratch, str(number))
            wheel = [python, "-m", "pip", "wheel", "-q", "--no-deps", "-w", wheels, sdist]
            subprocess.run(wheel, check=True)
            check_installation(python, next(wheels.glob("*.whl")))
        check_installation(pythons[0], f"git+{ROOT.as_uri()}")
        check_installation(pythons[0], sdist, compiled=False)


if __name__ == "__main__":
    if sys.argv[1:] == ["--here"]:
        check_kernels(sys.executable, compiled=True)
    elif sys.argv[1:] == ["--oldest"]:
        check_oldest()
    else:
        main(sys.argv[1:] or [sys.executable])
