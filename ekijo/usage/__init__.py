"""What the command line says of itself, in the user's language: --help, a wrong call, a file that fails."""
