"""The package as users get it: from a git URL, as a wheel, outside the checkout."""

import os
import sys

import pytest

from tests.support import ROOT, need_program, run


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """A git repository of the files as they are now, even if they came without their history."""
    folder = tmp_path_factory.mktemp("repository")
    run(need_program("git"), "init", folder)
    git = ("git", f"--git-dir={folder / '.git'}", f"--work-tree={ROOT}")
    run(*git, "add", "--all", cwd=ROOT)
    author = ("-c", "user.name=test", "-c", "user.email=test@example.invalid")
    run(*git, *author, "commit", "--no-gpg-sign", "--no-verify", "--message=test", cwd=ROOT)
    return folder


def test_a_wheel_built_from_a_git_url_is_whole_and_runs_elsewhere(repository, tmp_path):
    site = tmp_path / "site"
    pip = (sys.executable, "-m", "pip", "install", "--no-deps", "--no-compile")
    run(*pip, "--target", site, f"git+{repository.as_uri()}")
    committed = run(
        "git", "ls-tree", "-r", "--name-only", "HEAD", "rlsproof", "derivations", cwd=repository
    )
    shipped = (
        name if name.startswith("rlsproof") else f"rlsproof/{name}" for name in committed.split()
    )
    assert [name for name in shipped if not (site / name).is_file()] == []

    script = (
        "import sys, rlsproof.derivations as d, rlsproof.cli as cli\n"
        "print(d.__file__); sys.argv[1:] = ['prove', 'inversion-lemma']; cli.main()"
    )
    out = run(
        sys.executable, "-c", script, cwd=tmp_path, env={**os.environ, "PYTHONPATH": str(site)}
    )
    assert out.startswith(str(site))
    assert "proved 1" in out


def test_importing_and_asking_for_help_load_nothing_heavy():
    script = (
        "import sys, rlsproof, rlsproof.cli as cli\n"
        "for name in ('', *cli.COMMANDS):\n"
        "    cli.app([*name.split(), '--help'], standalone_mode=False)\n"
        "print('loaded:', sorted({'sympy', 'matplotlib', 'scipy', 'flint'} & set(sys.modules)))"
    )
    assert run(sys.executable, "-c", script).endswith("loaded: []\n")


@pytest.mark.long
def test_the_readme_s_first_command_works_in_a_fresh_clone(repository, tmp_path):
    run("git", "clone", repository, tmp_path / "clone")
    assert "correct" in run(tmp_path / "clone" / "scripts" / "check_padasip.sh")


def test_a_check_of_plain_rls_loads_only_what_it_uses():
    script = (
        "import sys, rlsproof\n"
        "rlsproof.check('rlsproof.starters.python.rls:RLS', case='first-steps')\n"
        "print('loaded:', sorted({'sympy', 'scipy', 'mpmath', 'numpy.random'} & set(sys.modules)))"
    )
    assert run(sys.executable, "-c", script).endswith("loaded: []\n")
