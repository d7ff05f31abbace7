"""Frequency plans for GSM."""
