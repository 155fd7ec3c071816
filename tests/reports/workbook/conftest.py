import shutil
import subprocess

import openpyxl
import pytest


@pytest.fixture(scope="session")
def recompute(tmp_path_factory):
    """Has LibreOffice compute openpyxl workbooks, which lose their stored values on being saved."""
    soffice = shutil.which("soffice")
    if not soffice:
        pytest.skip("LibreOffice (soffice) is not on PATH")
    profile = f"-env:UserInstallation={tmp_path_factory.mktemp('profile').as_uri()}"

    def run(books):
        folder = tmp_path_factory.mktemp("books")
        paths = {name: folder / f"{name}.xlsx" for name in books}
        for name, path in paths.items():
            books[name].save(path)
            assert openpyxl.load_workbook(path, data_only=True)["Summary"]["A3"].value is None
        convert = ["--headless", "--convert-to", "xlsx", "--outdir", folder / "out", *paths.values()]
        subprocess.run([soffice, profile, *convert], check=True, capture_output=True, timeout=300)
        return {
            name: openpyxl.load_workbook(folder / "out" / paths[name].name, data_only=True) for name in books
        }

    return run
