"""One module for each entry of `miggen.base.forms.FORMS`, whose `cover_of` reads a file's cover."""
