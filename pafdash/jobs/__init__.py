"""Runs fits away from the pages: queued, cached, with progress, Cancel and a time limit."""
