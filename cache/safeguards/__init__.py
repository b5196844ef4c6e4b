"""What keeps stored cases safe: a private folder, legal holds, the security log, backups and their check."""
