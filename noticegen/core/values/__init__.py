"""The values that everything else is made of: money, rounding, formulas, findings and the declarations of keys."""
