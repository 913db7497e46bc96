import pytest

from rlsproof.core.errors import InputError
from rlsproof.core.files import write_files


def test_one_existing_file_stops_the_whole_write(tmp_path):
    (tmp_path / "old").write_text("mine")
    with pytest.raises(InputError, match="old exists"):
        write_files({tmp_path / "new": "a", tmp_path / "old": "b"})
    assert {p.name: p.read_text() for p in tmp_path.iterdir()} == {"old": "mine"}


def test_force_overwrites_and_leaves_no_draft(tmp_path):
    (tmp_path / "old").write_text("mine")
    write_files({tmp_path / "old": "λ\n"}, force=True)
    assert {p.name: p.read_bytes() for p in tmp_path.iterdir()} == {"old": "λ\n".encode()}


def test_a_file_in_place_of_a_folder_is_named(tmp_path):
    (tmp_path / "plain").write_text("")
    with pytest.raises(InputError, match="plain is not a folder"):
        write_files({tmp_path / "plain" / "inside": "a"})
