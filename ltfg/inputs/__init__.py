"""Reading what users give us: files, recognizers' output and word lists."""
