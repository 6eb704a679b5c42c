"""The kinds of sheet that our workbooks for people are made of."""
