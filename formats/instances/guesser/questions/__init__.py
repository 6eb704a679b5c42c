"""No silent guess: the checks on what the guesser chose and left, each with the options that answer it.

Nothing here changes what is read. A fault stops the run, and a warning travels with the result.
"""
