"""Works out what someone's own tables mean, and turns them into the standard tables.

`reading.py` has the steps in order: `layout` cuts the sheets into tables, `roles` says what each holds, and
`sites`, `settings` and `lanes` make standard tables of them. All lean on `words` for what a header says, and
on `figures` for scales, units and unused columns.
"""
