"""Estimators for a stratified trawl survey and its samples."""
