"""Solves in a child process, and the record of them. Nothing here imports Textual."""
