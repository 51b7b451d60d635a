"""Paper files: from bytes to a Paper. Nothing in a file is ever run as code."""
