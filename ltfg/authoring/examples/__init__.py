"""A grammar's tests: examples in plain text, each with its meaning or its refusal."""
