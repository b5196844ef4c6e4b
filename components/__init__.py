"""What people see: pages, figures, controls, wording and reports."""
