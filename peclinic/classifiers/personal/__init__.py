"""Methods that are fitted on the marks of one patient, and do not carry over to another."""
