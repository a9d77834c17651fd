"""Opens PDF, Word, XML and text files, whichever kind of guide they hold."""
