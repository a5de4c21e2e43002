"""Work done for the window in a child process, with no Qt. Internal.

FLINT holds the interpreter's lock, ignores signals and aborts when memory runs out, so only a process can be
stopped at any moment. A job is a frozen dataclass with a `run` method. Jobs and results cross as pickles, and hold
plain data: FLINT's polynomials, matrices and balls do not pickle.
"""
