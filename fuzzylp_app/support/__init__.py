"""What every front end needs: exit statuses, messages and the shipped examples."""
