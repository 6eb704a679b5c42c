"""The flows of a plan whose decisions are held fixed, by GLPK, and their shadow prices."""
