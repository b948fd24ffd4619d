"""Text, pictures and pages. No mathematics."""
