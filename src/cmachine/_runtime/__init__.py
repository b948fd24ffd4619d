"""What every layer needs: errors, budgets, files, compilation and child processes."""
