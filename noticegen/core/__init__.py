"""Events, formulas, rounding, series and checks. No files, clock or network."""
