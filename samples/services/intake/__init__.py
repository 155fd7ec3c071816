"""The rules for what comes in. The bench, the sample page, the grid, imports and the API all ask these."""
