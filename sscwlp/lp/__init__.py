"""The Pyomo model, and what GLPK and HiGHS do with it."""
