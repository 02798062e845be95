"""This package makes what the desk shows to an auditor or a regulator. It only reads.

`dossier.py` packs everything on one corporate action into a zip file, and `report.py` says whether each notice of a
period went out in time.
"""
