"""The report: one HTML page with no scripts and no links to other files."""
