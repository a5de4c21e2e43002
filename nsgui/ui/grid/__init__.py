"""Virtual views of a matrix or table whose numbers stay in a child process."""
