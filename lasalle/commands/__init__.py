"""One module for each command, with `run(arguments) -> exit status`. `lasalle.cli` declares the arguments."""
