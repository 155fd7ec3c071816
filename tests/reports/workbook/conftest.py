import subprocess

import openpyxl
import pytest


@pytest.fixture(scope="session")
def convert(tmp_path_factory, soffice):
    profile = f"-env:UserInstallation={tmp_path_factory.mktemp('profile').as_uri()}"

    def run(kind, folder, *paths):
        command = [soffice, profile, "--headless", "--convert-to", kind, "--outdir", folder, *paths]
        subprocess.run(command, check=True, capture_output=True, timeout=300)

    return run


@pytest.fixture(scope="session")
def recompute(tmp_path_factory, convert):
    """Has LibreOffice compute openpyxl workbooks, which lose their stored values on being saved."""

    def run(books):
        folder = tmp_path_factory.mktemp("books")
        paths = {name: folder / f"{name}.xlsx" for name in books}
        for name, path in paths.items():
            books[name].save(path)
            assert openpyxl.load_workbook(path, data_only=True)["Summary"]["A3"].value is None
        convert("xlsx", folder / "out", *paths.values())
        return {
            name: openpyxl.load_workbook(folder / "out" / paths[name].name, data_only=True) for name in books
        }

    return run
