"""Whoever reads rlsproof/proof/kernel/ has read all the code of ours that makes a theorem."""

import ast
import re
import shutil
import subprocess
import sys

import pytest

from tests.support import ROOT

KERNEL = ROOT / "rlsproof" / "proof" / "kernel"
FILES = sorted(KERNEL.rglob("*.py"))
# With these a file could load code that no import statement names.
LOADERS = {"importlib", "pkgutil", "runpy", "sys", "__import__", "eval", "exec"}
ALLOWED = {"sympy", *sys.stdlib_module_names} - LOADERS


def reaches_outside(source):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Name) and node.id in LOADERS:
            return True
        modules = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
        modules += ["." * node.level + (node.module or "")] if type(node) is ast.ImportFrom else []
        for module in modules:
            if module.split(".")[0] not in ALLOWED and not module.startswith(
                "rlsproof.proof.kernel."
            ):
                return True
    return False


def test_the_kernel_imports_only_itself_sympy_and_the_standard_library():
    assert FILES
    assert [path.name for path in FILES if reaches_outside(path.read_text("utf-8"))] == []


@pytest.mark.parametrize(
    "source",
    [
        "from rlsproof.proof import notation",
        "from .. import notation",
        "def show():\n    import rlsproof.proof.printing",
        "from importlib import import_module",
        "__import__('rlsproof')",
    ],
)
def test_a_way_out_would_be_seen(source):
    assert reaches_outside(source)


def test_a_copy_of_the_kernel_alone_proves_and_refuses(tmp_path):
    shutil.copytree(KERNEL, tmp_path / KERNEL.relative_to(ROOT))
    for package in ("rlsproof", "rlsproof/proof"):
        (tmp_path / package / "__init__.py").touch()
    script = (
        "from rlsproof.proof.kernel.laws import A, B, eq\n"
        "from rlsproof.proof.kernel.rules import identity\n"
        "print(identity(eq((A @ B).T, B.T @ A.T)).rule)\n"
        "identity(eq(A @ B, B @ A))"
    )
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True)
    assert done.stdout.split() == [b"identity"], done.stderr
    assert b"ProofError: the certificate does not expand to =(mul(" in done.stderr


def test_the_docs_give_the_kernel_s_size_and_name_its_files():
    page = (ROOT / "docs" / "proofs.md").read_text("utf-8")
    (stated,) = re.findall(r"about (\d+) lines", page)
    lines = sum(len(path.read_text("utf-8").splitlines()) for path in FILES)
    assert int(stated) == pytest.approx(lines, rel=0.03)
    assert [p.name for p in FILES if p.stem != "__init__" and f"`{p.name}`" not in page] == []
