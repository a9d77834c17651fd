"""BDEW's answer codes and code lists. The codes themselves are in the generated package."""
