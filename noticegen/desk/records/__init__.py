"""What the desk has stored, read and written without any rule on what may happen."""
