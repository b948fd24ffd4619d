"""The parts of a survey: its classes, the study of each, stored results, and groups."""
