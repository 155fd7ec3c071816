"""Reads a backup with the standard library alone."""

import json
import zipfile

# Columns that a later version may keep elsewhere. The API shows what they said.
MOVABLE = {"samples.sample": {"returned_for"}, "samples.result": {"inputs"}}


def contents(path):
    with zipfile.ZipFile(path) as archive:
        return {
            table["model"]: [
                dict(zip(table["columns"], json.loads(line), strict=True))
                for line in archive.read(f"tables/{table['model']}.jsonl").splitlines()
            ]
            for table in json.loads(archive.read("labsys-backup.json"))["tables"]
        }


def held_by(lab):
    lab.run("backup", lab.folder / "now.zip")
    return contents(lab.folder / "now.zip")
