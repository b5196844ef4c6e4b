"""What leaves the dashboard: exhibits, reports and reproduction bundles."""
