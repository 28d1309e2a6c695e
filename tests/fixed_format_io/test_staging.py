import os

import pytest

from fixed_format_io import InputError
from fixed_format_io.staging import replacing, staged


def test_files_appear_together_and_keep_their_mode_and_links(tmp_path):
    (tmp_path / "old").write_text("old")
    (tmp_path / "old").chmod(0o600)
    (tmp_path / "link").symlink_to("old")
    with staged() as staging:
        staging.add(tmp_path / "link").write_text("new")
        staging.add(tmp_path / "a/b/new").write_text("new")
        assert (tmp_path / "old").read_text() == "old"
        assert not (tmp_path / "a/b/new").exists()
    assert [(tmp_path / name).read_text() for name in ("old", "a/b/new")] == ["new", "new"]
    assert (tmp_path / "link").is_symlink()
    assert (tmp_path / "old").stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize("failure", [KeyboardInterrupt, InputError])
def test_a_failure_leaves_all_as_it_was(tmp_path, failure):
    (tmp_path / "old").write_text("old")
    with pytest.raises(failure), staged() as staging:
        staging.add(tmp_path / "old").write_text("new")
        staging.add(tmp_path / "a/b/new").write_text("new")
        raise failure
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"old": "old"}


def test_one_name_cannot_take_two_outputs(tmp_path):
    with pytest.raises(InputError, match="named for two outputs"), staged() as staging:
        staging.add(tmp_path / "a")
        staging.add(tmp_path / "." / "a")


def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    reader = os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK)
    with replacing(tmp_path / "pipe") as temporary:
        temporary.write_text("through")
    assert os.read(reader, 99) == b"through"
    os.close(reader)
    assert (tmp_path / "pipe").is_fifo()
