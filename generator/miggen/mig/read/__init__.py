"""One module for each file form of a MIG, whose `extract` gives the model.

Except for XML, they cut the file into the rows of `miggen.mig.rows`. `miggen.mig.finish` does
the rest.
"""
