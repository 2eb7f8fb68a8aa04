"""Reads numbers, tables and stock packs."""
