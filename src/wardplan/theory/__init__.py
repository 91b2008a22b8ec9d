"""Formulas on plain numbers and arrays."""
