import pytest

from wardplan import InputError
from wardplan.files.text import read_bytes, whole_file


@pytest.mark.parametrize(
    ("fault", "raised"), [(KeyboardInterrupt(), KeyboardInterrupt), (OSError(28, "No space"), InputError)]
)
def test_a_write_that_fails_leaves_the_old_file_and_nothing_else(write, tmp_path, fault, raised):
    path = write("old", "report.html")
    with pytest.raises(raised), whole_file(path) as scratch:
        scratch.write_bytes(b"half of the n")
        raise fault
    assert (list(tmp_path.iterdir()), path.read_bytes()) == ([path], b"old")


def test_the_size_limit_is_exact(write):
    assert read_bytes(write("12345"), 5) == b"12345"
    with pytest.raises(InputError, match="too big"):
        read_bytes(write("123456"), 5)
