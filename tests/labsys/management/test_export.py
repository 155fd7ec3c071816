import csv
from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from tests.building import log_sample, run_test


def export(*arguments):
    out, err = StringIO(), StringIO()
    call_command("export", *map(str, arguments), stdout=out, stderr=err)
    return out.getvalue(), err.getvalue()


@pytest.mark.parametrize(
    ("name", "start"),
    [("a.pdf", b"%PDF"), ("a.XLSX", b"PK"), ("a.csv", b"\xef\xbb\xbfBoring"), ("a.ags", b'"GROUP"')],
)
def test_the_extension_chooses_the_format(sample, tmp_path, name, start):
    run_test(sample)
    out, _ = export("p-1", "-o", tmp_path / name)
    assert (tmp_path / name).read_bytes().startswith(start)
    assert out == f"Wrote 1 sample to {tmp_path / name}, 1 marked as draft\n"
    assert [path.name for path in tmp_path.iterdir()] == [name]


def test_units_can_be_chosen(sample, tmp_path):
    run_test(sample)
    export("P-1", "-o", tmp_path / "a.csv", "--units", "us")
    [row] = csv.DictReader((tmp_path / "a.csv").read_text(encoding="utf-8-sig").splitlines())
    assert (row["Depth (ft)"], row["w (%)"], row["Status"]) == ("4.921260", "39.154733", "draft")


def test_warnings_go_to_standard_error(boring, tmp_path):
    log_sample(boring, "Ж-2", "1.5")
    out, err = export("P-1", "-o", tmp_path / "a.ags")
    assert "Zh-2" in err
    assert "Warning" not in out


def test_an_unknown_project_is_refused_with_those_that_exist(project, tmp_path):
    with pytest.raises(CommandError, match=r"no project P-2\. Projects: P-1"):
        export("P-2", "-o", tmp_path / "a.csv")


def test_an_unknown_extension_is_a_wrong_call(project, tmp_path):
    with pytest.raises(CommandError, match=r"argument -o: the name must end in one of \.pdf"):
        export("P-1", "-o", tmp_path / "a.doc")


def test_a_full_disk_leaves_the_earlier_file(project, tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    target = tmp_path / "a.csv"
    target.write_text("earlier")
    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(CommandError, match="could not be written: No space left"):
        export("P-1", "-o", target)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]
