"""What a recognizer heard: its output in any format, or sound."""
