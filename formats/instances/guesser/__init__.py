"""Works out what someone's own tables mean, and turns them into the standard tables.

`reading.py` has the steps in order. `layout` cuts the sheets into tables, `roles` says what each holds, and
`sites`, `settings` and `lanes` make standard tables of them. These steps stop only at what cannot be read.
After each, `questions` looks at what was chosen and what was left, and stops a guess that may be wrong.

All lean on `words` for what a header says, on `figures` for the numbers in cells, and on `bearing` for
whether a column could change the answer.
"""
