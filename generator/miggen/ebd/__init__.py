"""The EBD: the decision trees and flat lists that give the answer codes of a release."""
