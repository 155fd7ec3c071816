"""Documents, workbooks and drawings, made from a Dossier."""
