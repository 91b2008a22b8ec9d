import pytest

from wardplan import InputError
from wardplan.files.text import decode, read_bytes, whole_file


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


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_western_text_is_read_however_it_was_saved(encoding):
    text = "name: «\xa0Émergence\xa0», observação, Päivystys – “£5”\n"
    assert decode(text.encode(encoding), "a.yaml") == text


@pytest.mark.parametrize(
    "name", ["Приёмное".encode("cp1251"), "急诊科".encode("gbk"), "Räg".encode() + "ë".encode("cp1252")]
)
def test_another_code_page_or_a_mix_of_two_is_refused_with_its_line(name):
    with pytest.raises(InputError, match=r"a.yaml, line 2: .*--encoding"):
        decode(b"format: 1\nname: " + name, "a.yaml")
