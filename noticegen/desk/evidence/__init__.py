"""What the desk shows an auditor or a regulator: the dossier on a corporate action, and the report on a period."""
