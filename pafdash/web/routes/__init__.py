"""The requests that are not pages: forms, downloads and the JSON API."""
