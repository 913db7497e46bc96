import json

import pytest

from rlsproof import vectors
from rlsproof.core.files import write_files
from rlsproof.vectors import answers


@pytest.fixture(scope="session")
def raw_tolerances():
    """Every tolerance of the released suite before it was rounded; `released` fills it."""
    return []


@pytest.fixture(scope="session")
def released(raw_tolerances):
    rounded_up = answers.rounded_up
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(answers, "rounded_up", lambda x: raw_tolerances.append(x) or rounded_up(x))
        return vectors.suite()


@pytest.fixture(scope="session")
def folder(released, tmp_path_factory):
    folder = tmp_path_factory.mktemp("vectors")
    write_files({folder / name: text for name, text in vectors.files(released).items()})
    return folder


@pytest.fixture(scope="session")
def cases(folder):
    return json.loads((folder / "vectors.json").read_text())["cases"]
