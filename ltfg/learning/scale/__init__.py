"""Work shared among processes or machines. Pickles pass only between ltfg's own processes, never through a file."""
