"""Works out whether one compiled condition holds in a message."""
