"""Tests that drive a browser. This is a package so that Playwright can stop when they end."""
