"""What the commands share: options, progress, and the way from files to output."""
