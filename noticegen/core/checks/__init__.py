"""Each check is a function that reports findings. None raises or prints."""
