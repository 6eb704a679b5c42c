"""The Pyomo model and GLPK."""
