"""What the marks of a sketch mean, and in which unit they are drawn."""
