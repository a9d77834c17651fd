"""One module for each file form of a handbook, whose `read` gives the draft.

Except for XML, they cut the file into the printed lines of `miggen.ahb.rows`, and hand those to
`miggen.ahb.interpret`.
"""
