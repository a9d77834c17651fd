"""Working days and deadlines, by the data of a generated package."""
