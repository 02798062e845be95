"""A notice before anything is calculated: its draft, its kind, its adjustments and the rules of its venue."""
