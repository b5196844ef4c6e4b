"""Reading an applicant log, or a list of hires, into checked applications."""
