"""Speech recognizers: reading their output in any format, and running them on sound."""
